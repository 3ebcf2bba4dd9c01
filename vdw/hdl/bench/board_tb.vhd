library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.protocol_pkg.all;
use work.settings_pkg.all;
use work.test_job_pkg.all;

-- Plays the host: loads a job over the serial line, polls until it is done, and compares the counters.
entity board_tb is
end entity;

architecture bench of board_tb is
  -- A fast line keeps the simulation short.
  constant BIT_CYCLES : positive := 3;
  constant CYCLE      : time := 10 ns;
  constant BIT_TIME   : time := BIT_CYCLES * CYCLE;
  constant SET_BITS   : positive := 8 * ((N + 7) / 8);
  constant JOB_NUMBER : unsigned(31 downto 0) := x"12347D7E";  -- needs both escapes

  signal clk            : std_ulogic := '0';
  signal reset, rx      : std_ulogic := '1';
  signal tx, busy       : std_ulogic;
begin
  clk   <= not clk after CYCLE / 2;
  reset <= '0' after 4 * CYCLE;
  device : entity work.board
    generic map (L, N, STAGES, CLOCK_KHZ, BIT_CYCLES) port map (clk, reset, rx, tx, busy);

  watchdog : process
  begin
    wait for 1_000_000 * CYCLE;
    report "the board never finished" severity failure;
  end process;

  host : process
    variable status : unsigned(8 * (44 + 4) - 1 downto 0);

    procedure send_raw(data : octet) is
      constant BITS : std_ulogic_vector(9 downto 0) := '1' & data & '0';
    begin
      for i in 0 to 9 loop
        rx <= BITS(i);
        wait for BIT_TIME;
      end loop;
    end procedure;

    procedure send_escaped(data : octet) is
    begin
      if data = FRAME_MARK or data = ESCAPE then
        send_raw(ESCAPE);
        send_raw(data xor ESCAPE_XOR);
      else
        send_raw(data);
      end if;
    end procedure;

    procedure receive_raw(data : out octet) is
    begin
      wait until tx = '0';
      wait for BIT_TIME / 2;
      for i in 0 to 7 loop
        wait for BIT_TIME;
        data(i) := tx;
      end loop;
      wait for BIT_TIME;
    end procedure;

    -- Sends a request, whose first byte is on the right, and leaves the reply in `status`.
    procedure ask(request : unsigned) is
      constant BITS : std_ulogic_vector(request'length - 1 downto 0) := std_ulogic_vector(request);
      variable crc  : checksum := CRC_START;
      variable data : octet;
    begin
      send_raw(FRAME_MARK);
      for i in 0 to BITS'length / 8 - 1 loop
        send_escaped(BITS(8 * i + 7 downto 8 * i));
        crc := crc_after(crc, BITS(8 * i + 7 downto 8 * i));
      end loop;
      for i in 0 to 3 loop
        send_escaped(not crc(8 * i + 7 downto 8 * i));
      end loop;
      send_raw(FRAME_MARK);

      receive_raw(data);
      assert data = FRAME_MARK report "the reply does not start with a mark" severity failure;
      crc := CRC_START;
      loop
        receive_raw(data);
        exit when data = FRAME_MARK;
        if data = ESCAPE then
          receive_raw(data);
          data := data xor ESCAPE_XOR;
        end if;
        crc    := crc_after(crc, data);
        status := unsigned(data) & status(status'high downto 8);
      end loop;
      assert crc = CRC_RESIDUE report "the reply has a wrong checksum" severity failure;
    end procedure;

    function header(kind : octet) return unsigned is
    begin
      return x"0000000000" & JOB_NUMBER & x"00" & unsigned(kind);
    end function;

    procedure expect(name : string; offset, bytes : natural; value : unsigned) is
      constant FIELD : unsigned := status(8 * (offset + bytes) - 1 downto 8 * offset);
    begin
      assert FIELD = value
        report name & " is " & to_hstring(FIELD) & ", not " & to_hstring(value) severity failure;
    end procedure;
  begin
    wait for 10 * CYCLE;
    ask(resize(unsigned(JOB_ONES), SET_BITS) & resize(unsigned(JOB_ZEROS), SET_BITS) & header(LOAD_REQUEST));
    while std_ulogic_vector(status(8 * 16 - 1 downto 8 * 15)) = JOB_RUNNING loop
      ask(header(POLL_REQUEST));
    end loop;
    expect("the job number", 11, 4, JOB_NUMBER);
    expect("the state", 15, 1, unsigned(JOB_DONE));
    expect("the count of decisions", 24, 8, to_unsigned(DECISIONS, 32));
    expect("the count of conflicts", 32, 8, to_unsigned(CONFLICTS, 32));
    expect("the count of solutions", 40, 4, to_unsigned(SOLUTIONS, 32));
    report "test passed";
    std.env.finish;
  end process;
end architecture;
