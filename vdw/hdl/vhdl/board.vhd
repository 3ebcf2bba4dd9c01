library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.protocol_pkg.all;

-- The solver behind its serial line: all that is the same on every FPGA and in the simulators.
entity board is
  generic (L, N, STAGES, CLOCK_KHZ, CLOCKS_PER_BIT : positive);
  port (
    clk, reset, rx : in  std_ulogic;
    tx             : out std_ulogic;
    busy           : out std_ulogic);  -- the solver can get on without the host
end entity;

architecture rtl of board is
  signal raw_in, data_in, data_out, raw_out, kind, tag, state : octet;
  signal raw_strobe, strobe, ended, intact, arrived : std_ulogic;
  signal valid, last, taken, raw_valid, raw_ready : std_ulogic;
  signal start, cancel, clear, solved, no_room : std_ulogic;
  signal job, first, found, confirmed : unsigned(31 downto 0);
  signal most, wanted : unsigned(7 downto 0);
  signal job_zeros, job_ones, new_solution, queued_solution : std_ulogic_vector(N - 1 downto 0);
  signal counts : counters;
begin
  receiver : entity work.uart_rx
    generic map (CLOCKS_PER_BIT) port map (clk, reset, rx, raw_in, raw_strobe);
  unwrapper : entity work.frame_rx
    port map (clk, reset, raw_in, raw_strobe, data_in, strobe, ended, intact);
  parser : entity work.request_parser
    generic map (N)
    port map (clk, data_in, strobe, ended, intact, arrived, kind, tag, job, first, most, job_zeros, job_ones);

  replies : entity work.responder
    generic map (L, N, STAGES, CLOCK_KHZ)
    port map (
      clk => clk, reset => reset,
      arrived => arrived, kind => kind, tag => tag, job => job, first => first, most => most,
      start => start, cancel => cancel, state => state, counts => counts,
      found => found, confirmed => confirmed, wanted => wanted, solution => queued_solution,
      data => data_out, valid => valid, last => last, taken => taken);
  wrapper : entity work.frame_tx
    port map (clk, reset, data_out, valid, last, taken, raw_out, raw_valid, raw_ready);
  transmitter : entity work.uart_tx
    generic map (CLOCKS_PER_BIT) port map (clk, reset, raw_out, raw_valid, raw_ready, tx);

  search : entity work.solver
    generic map (L, N, STAGES)
    port map (clk, start, cancel, job_zeros, job_ones, state, counts, no_room, solved, new_solution);
  queue : entity work.solution_queue
    generic map (N)
    port map (clk, clear, solved, new_solution, no_room, found, confirmed, wanted, queued_solution);

  clear <= start or cancel;
  busy  <= not no_room when state = JOB_RUNNING else '0';
end architecture;
