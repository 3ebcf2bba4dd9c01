library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The choice point block: the first open cell in the order N/2, N/2 - 1, N/2 + 1, N/2 - 2, ...
entity choice_point is
  generic (N, STAGES : positive);
  port (
    clk        : in  std_ulogic;
    own, other : in  std_ulogic_vector(N - 1 downto 0);
    choice     : out std_ulogic_vector(N - 1 downto 0);  -- one bit, or none if no cell is open
    complete   : out std_ulogic);
end entity;

architecture rtl of choice_point is
  constant GROUPS : positive := (N + GROUP_CELLS - 1) / GROUP_CELLS;

  function cell_at(rank : natural) return natural is
  begin
    if rank mod 2 = 0 then
      return N / 2 + rank / 2;
    end if;
    return N / 2 - (rank + 1) / 2;
  end function;

  -- Groups are runs of ranks. A leader is the first open cell of its group.
  signal leaders, leaders_late   : std_ulogic_vector(N - 1 downto 0);
  signal has_open, has_open_late : std_ulogic_vector(GROUPS - 1 downto 0);
  signal verdict, verdict_late   : std_ulogic_vector(N downto 0);
begin
  within_groups : process (all)
    variable is_open : std_ulogic_vector(N - 1 downto 0);
    variable seen    : std_ulogic;
  begin
    is_open := own nor other;
    for g in 0 to GROUPS - 1 loop
      seen := '0';
      for rank in g * GROUP_CELLS to minimum((g + 1) * GROUP_CELLS, N) - 1 loop
        leaders(cell_at(rank)) <= is_open(cell_at(rank)) and not seen;
        seen := seen or is_open(cell_at(rank));
      end loop;
      has_open(g) <= seen;
    end loop;
  end process;

  leaders_cut : entity work.delay
    generic map (N, cut(AFTER_GROUPS, STAGES)) port map (clk, leaders, leaders_late);
  has_open_cut : entity work.delay
    generic map (GROUPS, cut(AFTER_GROUPS, STAGES)) port map (clk, has_open, has_open_late);

  among_groups : process (all)
    variable outranked : std_ulogic_vector(N - 1 downto 0);
    variable seen      : std_ulogic;
  begin
    seen := '0';
    for g in 0 to GROUPS - 1 loop
      for rank in g * GROUP_CELLS to minimum((g + 1) * GROUP_CELLS, N) - 1 loop
        outranked(cell_at(rank)) := seen;
      end loop;
      seen := seen or has_open_late(g);
    end loop;
    verdict <= not seen & (leaders_late and not outranked);
  end process;

  verdict_cut : entity work.delay
    generic map (N + 1, cut(AFTER_VERDICT, STAGES)) port map (clk, verdict, verdict_late);
  choice   <= verdict_late(N - 1 downto 0);
  complete <= verdict_late(N);
end architecture;
