library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.pipeline_pkg.all;
use work.protocol_pkg.all;

-- Finds every good coloring that extends a partial one. As many colorings as the ring has cycles circle
-- through it. When one ends, the top of the backtrack RAM takes its place.
entity solver is
  generic (L, N, STACK_ENTRIES : positive);
  port (
    clk, cancel, cut    : in  std_ulogic;
    job                 : in  std_ulogic_vector(job_bits(N) - 1 downto 0);
    job_waits           : in  std_ulogic;
    job_taken, running  : out std_ulogic;
    counts              : out counters := (others => (others => '0'));
    -- What is to be reported. The two sets and their color follow one cycle later.
    room                : in  std_ulogic;
    solved, handed_back : out std_ulogic;
    finished            : out std_ulogic;
    own, other          : out cell_set(N - 1 downto 0);
    color               : out std_ulogic);
end entity;

architecture rtl of solver is
  constant RING : positive := ring_cycles(L, N);
  subtype cells is cell_set(N - 1 downto 0);
  alias job_zeros : cells is job(N - 1 downto 0);
  alias job_ones  : cells is job(set_bits(N) + N - 1 downto set_bits(N));
  signal inside : cells;
  signal zone   : cell_set(zone_cells(N) - 1 downto 0);
  signal words  : word_table;

  -- Exactly one of the first four is high. `started` is `starting`, one cycle late.
  signal idle                        : std_ulogic := '1';
  signal starting, searching, ending : std_ulogic := '0';
  signal started, cutting            : std_ulogic := '0';
  -- Cycles in a row in which nothing stayed in the ring or entered it. At RING it is empty.
  signal vacant            : natural range 0 to RING := 0;
  signal occupied, drained : std_ulogic := '0';

  signal own_in, blocked, open_cells, judged_own, grown, choice, late_choice : cells;
  signal next_own, next_other, waiting_own, waiting_other                    : cells;
  signal staying, stayed                                                     : cell_set(2 * N - 1 downto 0);
  signal flags_in                                                            : node_flags := (others => '0');
  signal flags, next_flags, stayed_flags                                     : node_flags;
  signal conflict, progress, complete, refuted, branch                       : std_ulogic;
  signal did_refute, did_branch                                              : std_ulogic := '0';

  -- An entry of the backtrack RAM is: color, turn, own, other.
  signal turn                            : turn_number;
  signal waiting_flags                   : std_ulogic_vector(TURN_BITS downto 0);
  signal pushed, top                     : std_ulogic_vector(2 * N + TURN_BITS downto 0);
  signal push, pop, stocked, nearly_full : std_ulogic;
  signal popped                          : std_ulogic_vector(STACK_CYCLES downto 1) := (others => '0');
begin
  entry : entity work.entrance
    generic map (N)
    port map (
      clk => clk, pop => popped(STACK_CYCLES), inside => inside,
      top_own => top(2 * N - 1 downto N), top_other => top(N - 1 downto 0),
      next_own => stayed(2 * N - 1 downto N), next_other => stayed(N - 1 downto 0),
      own => own_in, blocked => blocked, open_cells => open_cells);

  pipeline : entity work.analysis
    generic map (L, N)
    port map (
      clk => clk, inside => inside, zone => zone, words => words,
      own_in => own_in, blocked => blocked, open_cells => open_cells, flags_in => flags_in,
      own => judged_own, grown => grown, choice => choice, flags => flags,
      conflict => conflict, progress => progress, complete => complete);

  decision : entity work.logic_block
    port map (
      flags => flags, conflict => conflict, progress => progress, complete => complete,
      searching => searching, cutting => cutting, room => room, stocked => stocked,
      refuted => refuted, branch => branch, solved => solved, handed_back => handed_back,
      pop => pop, next_flags => next_flags);

  children : entity work.branching
    generic map (N)
    port map (
      clk => clk, own => own, grown => other, choice => late_choice, branch => did_branch,
      started => started, job_zeros => job_zeros, job_ones => job_ones, next_own => next_own,
      next_other => next_other, waiting_own => waiting_own, waiting_other => waiting_other);

  push   <= branch or starting;
  pushed <= waiting_flags & waiting_own & waiting_other;
  stack : entity work.backtrack_ram
    generic map (pushed'length, STACK_ENTRIES)
    port map (clk, cancel, push, pop, pushed, top, stocked, nearly_full);

  staying <= next_own & next_other;
  sets_beside_stack : entity work.delay generic map (2 * N, STACK_CYCLES - 2) port map (clk, staying, stayed);
  flags_beside_stack : entity work.delay
    generic map (node_flags'length, STACK_CYCLES) port map (clk, next_flags, stayed_flags);

  circling : process (clk)
  begin
    if rising_edge(clk) then
      own         <= judged_own;
      other       <= grown;
      late_choice <= choice;
      color       <= flags(COLOR_FLAG);
      turn        <= next_flags(turn_number'range);
      did_branch  <= branch;
      did_refute  <= refuted;
      popped      <= popped(STACK_CYCLES - 1 downto 1) & pop;

      waiting_flags <= (others => '0') when started = '1' else color & turn;
      flags_in      <= "11" & top(top'high downto 2 * N) when popped(STACK_CYCLES) = '1' else stayed_flags;
    end if;
  end process;

  job_taken <= started;
  running   <= not idle;
  finished  <= ending and room;

  control : process (clk)
  begin
    if rising_edge(clk) then
      occupied <= next_flags(VALID_FLAG) or pop or starting;
      if occupied = '1' then
        vacant <= 0;
      elsif vacant /= RING then
        vacant <= vacant + 1;
      end if;
      drained <= not (occupied or starting) when vacant = RING else '0';

      -- The counters must stand until the reporter has them, so a job starts only when it is free again.
      starting  <= idle and job_waits and drained and room and not cancel;
      idle      <= (idle and not (job_waits and drained and room)) or finished or cancel;
      searching <= (starting or (searching and not drained)) and not cancel;
      ending    <= ((searching and drained) or (ending and not room)) and not cancel;
      cutting   <= searching and (cutting or cut or nearly_full);
      started   <= starting;

      if started = '1' then
        inside <= job_zeros nand job_ones;
        zone   <= job(2 * set_bits(N) + zone'high downto 2 * set_bits(N));
        words  <= job(job'high downto job'length - words'length);
      end if;
    end if;
  end process;

  counting : process (clk)
  begin
    if rising_edge(clk) then
      if searching = '1' then
        counts.cycles <= counts.cycles + 1;
      end if;
      if did_branch = '1' then
        counts.decisions <= counts.decisions + 1;
      end if;
      if did_refute = '1' then
        counts.conflicts <= counts.conflicts + 1;
      end if;
      if starting = '1' then
        counts <= (others => (others => '0'));
      end if;
    end if;
  end process;
end architecture;
