library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The inference block: the cells that would complete a progression of `own`, and so need the other color.
-- It is a tree of ORs with one leaf for each gap. A node of HEIGHT h below the root joins 4 ** h gaps.
entity inference is
  generic (
    L, N, STAGES : positive;
    HEIGHT       : natural  := 3;
    FIRST_GAP    : positive := 1;
    LAST_GAP     : positive := (N - 1) / (L - 1));
  port (
    clk      : in  std_ulogic;
    own      : in  std_ulogic_vector(N - 1 downto 0);
    own_late : in  std_ulogic_vector(N - 1 downto 0);  -- `own` behind the register AFTER_RUNS
    inferred : out std_ulogic_vector(N - 1 downto 0));
end entity;

architecture rtl of inference is
  constant PLACE : integer_vector(0 to 3) := (AFTER_ONE_GAP, AFTER_4_GAPS, AFTER_16_GAPS, AFTER_ALL_GAPS);
  signal joined : std_ulogic_vector(N - 1 downto 0);
begin
  leaf : if HEIGHT = 0 generate
    one_gap : entity work.gap_inference
      generic map (L, N, STAGES, FIRST_GAP) port map (clk, own, own_late, joined);
  end generate;

  node : if HEIGHT > 0 generate
    constant SPAN : positive := 4 ** (HEIGHT - 1);
    type cell_sets is array (0 to (LAST_GAP - FIRST_GAP) / SPAN) of std_ulogic_vector(N - 1 downto 0);
    signal parts : cell_sets;
  begin
    children : for i in parts'range generate
      constant FIRST : positive := FIRST_GAP + i * SPAN;
    begin
      child : entity work.inference
        generic map (L, N, STAGES, HEIGHT - 1, FIRST, minimum(FIRST + SPAN - 1, LAST_GAP))
        port map (clk, own, own_late, parts(i));
    end generate;

    process (all)
      variable found : std_ulogic_vector(N - 1 downto 0);
    begin
      found := parts(0);
      for i in 1 to parts'high loop
        found := found or parts(i);
      end loop;
      joined <= found;
    end process;
  end generate;

  joined_cut : entity work.delay
    generic map (N, cut(PLACE(HEIGHT), STAGES)) port map (clk, joined, inferred);
end architecture;
