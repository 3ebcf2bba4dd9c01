library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.protocol_pkg.all;

-- Carries out a request, and sends the reply. A request that comes during a reply is ignored.
entity responder is
  generic (L, N, STAGES, CLOCK_KHZ : positive);
  port (
    clk, reset    : in  std_ulogic;
    -- the request
    arrived       : in  std_ulogic;
    kind, tag     : in  octet;
    job, first    : in  unsigned(31 downto 0);
    most          : in  unsigned(7 downto 0);
    -- the solver and its queue
    start, cancel : out std_ulogic;
    state         : in  octet;
    counts        : in  counters;
    found         : in  unsigned(31 downto 0);
    confirmed     : out unsigned(31 downto 0) := (others => '0');
    wanted        : out unsigned(7 downto 0) := (others => '0');
    solution      : in  std_ulogic_vector(N - 1 downto 0);
    -- the reply
    data          : out octet;
    valid, last   : out std_ulogic;
    taken         : in  std_ulogic);
end entity;

architecture rtl of responder is
  constant IDENTITY_BYTES : positive := 11;
  constant STATUS_BYTES   : positive := 44;
  constant SET_BYTES      : positive := (N + 7) / 8;
  constant BUFFER_BYTES   : positive := maximum(STATUS_BYTES, SET_BYTES);

  type phases is (listening, acting, reporting, sending);
  signal phase          : phases := listening;
  signal current_job    : unsigned(31 downto 0) := (others => '0');
  signal outgoing       : unsigned(8 * BUFFER_BYTES - 1 downto 0);
  signal bytes_left     : natural range 0 to BUFFER_BYTES := 0;
  signal solutions_left : unsigned(7 downto 0) := (others => '0');
  -- The solutions in the queue, and those among them that the host says it lacks.
  signal held, unread   : unsigned(31 downto 0) := (others => '0');
  signal status         : unsigned(8 * STATUS_BYTES - 1 downto 0);
begin
  status <= found & counts.conflicts & counts.decisions & counts.cycles & unsigned(state) & current_job
    & to_unsigned(CLOCK_KHZ, 32) & to_unsigned(STAGES, 8) & to_unsigned(N, 16) & to_unsigned(L, 8)
    & to_unsigned(PROTOCOL_VERSION, 8) & unsigned(tag) & unsigned(kind or REPLY_BIT);

  data  <= std_ulogic_vector(outgoing(7 downto 0));
  valid <= '1' when phase = sending else '0';
  last  <= '1' when bytes_left = 1 and solutions_left = 0 else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      start  <= '0';
      cancel <= '0';
      held   <= found - confirmed;
      unread <= found - first;

      if reset = '1' then
        phase       <= listening;
        cancel      <= '1';
        current_job <= (others => '0');
        confirmed   <= (others => '0');
      elsif phase = listening then
        if arrived = '1' then
          phase <= acting;
          if kind = LOAD_REQUEST then
            start       <= '1';
            current_job <= job;
            confirmed   <= (others => '0');
          elsif kind = ABORT_REQUEST and job = current_job then
            cancel    <= '1';
            confirmed <= (others => '0');
          end if;
        end if;
      elsif phase = acting then
        phase          <= reporting;
        solutions_left <= (others => '0');
        if kind = READ_REQUEST and job = current_job and unread <= held then
          confirmed <= first;
          wanted    <= first(7 downto 0);
          if unread(7 downto 0) < most then
            solutions_left <= unread(7 downto 0);
          else
            solutions_left <= most;
          end if;
        end if;
      elsif phase = reporting then
        phase    <= sending;
        outgoing <= resize(status, outgoing'length);
        if kind = IDENTIFY_REQUEST then
          bytes_left <= IDENTITY_BYTES;
        else
          bytes_left <= STATUS_BYTES;
        end if;
      elsif taken = '1' then
        if last = '1' then
          phase <= listening;
        elsif bytes_left = 1 then
          outgoing       <= resize(unsigned(solution), outgoing'length);
          bytes_left     <= SET_BYTES;
          solutions_left <= solutions_left - 1;
          wanted         <= wanted + 1;
        else
          outgoing   <= x"00" & outgoing(outgoing'high downto 8);
          bytes_left <= bytes_left - 1;
        end if;
      end if;
    end if;
  end process;
end architecture;
