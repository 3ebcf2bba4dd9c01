// Runs the board in Verilator. It reads and writes the same lines as harness.vhd.
#include <iostream>
#include <string>

#include "Vboard.h"

namespace {

class Harness {
 public:
  void reset() {
    board.reset = 1;
    for (int i = 0; i < 4; i++) tick(1);
    board.reset = 0;
  }

  void send(unsigned byte) {
    const unsigned bits = 1u << 9 | byte << 1;
    for (int k = 0; k < 10; k++) tick(bits >> k & 1);
  }

  void tick(bool level) {
    board.rx = level;
    board.clk = 0;
    board.eval();
    board.clk = 1;
    board.eval();
    if (bits_left > 0) {
      received = received >> 1 | board.tx << 7;
      if (--bits_left == 0) answer += " " + std::to_string(received);
    } else if (!board.tx && !board.reset) {
      bits_left = 8;
    }
  }

  void report() {
    std::cout << int{board.busy} << answer << std::endl;
    answer.clear();
  }

 private:
  Vboard board;
  std::string answer;
  unsigned received = 0;
  int bits_left = 0;
};

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  Harness harness;
  for (unsigned resetting, cycles, count, byte; std::cin >> resetting >> cycles >> count;) {
    if (resetting) harness.reset();
    while (count-- && std::cin >> byte) harness.send(byte);
    while (cycles--) harness.tick(1);
    harness.report();
  }
}
