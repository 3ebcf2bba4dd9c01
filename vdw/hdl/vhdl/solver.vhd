library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.protocol_pkg.all;

-- Finds every good coloring that extends a partial one. STAGES colorings circle through the analysis
-- and the logic block; when one ends, the top of the backtrack RAM takes its place in the same cycle.
entity solver is
  generic (L, N, STAGES : positive);
  port (
    clk, start, cancel  : in  std_ulogic;
    job_zeros, job_ones : in  std_ulogic_vector(N - 1 downto 0);   -- read STAGES + 2 cycles after `start`
    state               : out octet;
    counts              : out counters;
    queue_full          : in  std_ulogic;
    solved              : out std_ulogic;
    solution            : out std_ulogic_vector(N - 1 downto 0));  -- the cells of color 1
end entity;

architecture rtl of solver is
  subtype cells is std_ulogic_vector(N - 1 downto 0);
  type phases is (idle, flushing, seeding, searching, done, failed);
  signal phase : phases := idle;
  -- Cycles in a row in which nothing entered the pipeline. At STAGES it is empty.
  signal vacant : natural range 0 to STAGES := 0;

  signal own_in, other_in, own, other, inferred, choice, next_own, next_other : cells;
  signal flags_in, flags : std_ulogic_vector(2 downto 0);
  signal conflict, progress, complete, refuted, branch : std_ulogic;
  signal active, valid, next_valid, next_fresh, next_color : std_ulogic;

  -- An entry of the backtrack RAM is: fresh, color, own, other.
  signal pushed, top : std_ulogic_vector(2 * N + 1 downto 0);
  signal clear, push, pop, ready, top_ready, empty, overflow : std_ulogic;
begin
  active    <= '1' when phase = searching else '0';
  valid     <= flags(2) and active;
  top_ready <= ready and active;

  entry : process (clk)
  begin
    if rising_edge(clk) then
      flags_in <= next_valid & next_fresh & next_color;
      own_in   <= next_own;
      other_in <= next_other;
    end if;
  end process;

  pipeline : entity work.analysis
    generic map (L, N, STAGES)
    port map (
      clk => clk, own_in => own_in, other_in => other_in, flags_in => flags_in,
      own => own, other => other, flags => flags, inferred => inferred, choice => choice,
      conflict => conflict, progress => progress, complete => complete);

  decision : entity work.logic_block
    generic map (N)
    port map (
      valid => valid, fresh => flags(1), color => flags(0),
      own => own, other => other, inferred => inferred, choice => choice,
      conflict => conflict, progress => progress, complete => complete, queue_full => queue_full,
      top_ready => top_ready, top_fresh => top(2 * N + 1), top_color => top(2 * N),
      top_own => top(2 * N - 1 downto N), top_other => top(N - 1 downto 0),
      refuted => refuted, branch => branch, solved => solved, pop => pop,
      next_valid => next_valid, next_fresh => next_fresh, next_color => next_color,
      next_own => next_own, next_other => next_other);

  solution <= own when flags(0) = '1' else other;

  -- At a branch the logic block gives the chosen cell to `other`, so the case that waits gives it to `own`.
  pushed <= "10" & job_zeros & job_ones when phase = seeding else '0' & flags(0) & (own or choice) & other;
  push   <= '1' when phase = seeding else branch;
  clear  <= '1' when phase = flushing else '0';

  -- All that lies above an entry descends from the colorings that circled when it was pushed. A round
  -- pushes at most STAGES entries and gives each of those colorings a cell, so this many always suffice.
  stack : entity work.backtrack_ram
    generic map (WIDTH => 2 * N + 2, ENTRIES => STAGES * (N + 1))
    port map (clk, clear, push, pop, pushed, top, ready, empty, overflow);

  state <= JOB_IDLE when phase = idle else
           JOB_DONE when phase = done else
           JOB_FAILED when phase = failed else
           JOB_RUNNING;

  control : process (clk)
  begin
    if rising_edge(clk) then
      if next_valid = '1' or start = '1' then
        vacant <= 0;
      elsif vacant < STAGES then
        vacant <= vacant + 1;
      end if;

      if cancel = '1' then
        phase <= idle;
      elsif start = '1' then
        phase <= flushing;
      elsif phase = flushing and vacant = STAGES then
        phase <= seeding;
      elsif phase = seeding then
        phase <= searching;
      elsif phase = searching and overflow = '1' then
        phase <= failed;
      elsif phase = searching and vacant = STAGES and empty = '1' then
        phase <= done;
      end if;
    end if;
  end process;

  counting : process (clk)
  begin
    if rising_edge(clk) then
      if active = '1' then
        counts.cycles <= counts.cycles + 1;
      end if;
      if branch = '1' then
        counts.decisions <= counts.decisions + 1;
      end if;
      if refuted = '1' then
        counts.conflicts <= counts.conflicts + 1;
      end if;
      if start = '1' or cancel = '1' then
        counts <= (others => (others => '0'));
      end if;
    end if;
  end process;
end architecture;
