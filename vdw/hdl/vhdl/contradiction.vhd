library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The contradiction block. A color holds a progression exactly if one of its own cells completes one,
-- so this reads the inference block's result and needs no gates for progressions.
entity contradiction is
  generic (N, STAGES : positive);
  port (
    clk                  : in  std_ulogic;
    own, other, inferred : in  std_ulogic_vector(N - 1 downto 0);
    conflict             : out std_ulogic;   -- `own` holds a progression
    progress             : out std_ulogic);  -- some inferred cell does not have the other color yet
end entity;

architecture rtl of contradiction is
  constant GROUPS : positive := (N + GROUP_CELLS - 1) / GROUP_CELLS;
  subtype per_group is std_ulogic_vector(GROUPS - 1 downto 0);

  function any_by_group(cells : std_ulogic_vector(N - 1 downto 0)) return per_group is
    variable found : per_group;
  begin
    for g in found'range loop
      found(g) := or cells(minimum((g + 1) * GROUP_CELLS, N) - 1 downto g * GROUP_CELLS);
    end loop;
    return found;
  end function;

  signal clashes, clashes_late, news, news_late : per_group;
  signal verdict, verdict_late : std_ulogic_vector(1 downto 0);
begin
  clashes <= any_by_group(inferred and own);
  news    <= any_by_group(inferred and not other);
  clashes_cut : entity work.delay
    generic map (GROUPS, cut(AFTER_GROUPS, STAGES)) port map (clk, clashes, clashes_late);
  news_cut : entity work.delay
    generic map (GROUPS, cut(AFTER_GROUPS, STAGES)) port map (clk, news, news_late);

  verdict <= (or clashes_late) & (or news_late);
  verdict_cut : entity work.delay
    generic map (2, cut(AFTER_VERDICT, STAGES)) port map (clk, verdict, verdict_late);
  conflict <= verdict_late(1);
  progress <= verdict_late(0);
end architecture;
