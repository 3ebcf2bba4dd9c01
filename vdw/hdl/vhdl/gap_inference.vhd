library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The cells that would complete a progression of `own` whose cells lie GAP apart.
entity gap_inference is
  generic (L, N, STAGES, GAP : positive);
  port (
    clk      : in  std_ulogic;
    own      : in  std_ulogic_vector(N - 1 downto 0);
    own_late : in  std_ulogic_vector(N - 1 downto 0);  -- `own` behind the register AFTER_RUNS
    inferred : out std_ulogic_vector(N - 1 downto 0));
end entity;

architecture rtl of gap_inference is
  -- Bit a of these vectors belongs to the progression that starts at cell a.
  constant STARTS : positive := N - (L - 1) * GAP;
  subtype per_start is std_ulogic_vector(STARTS - 1 downto 0);
  subtype per_cell is std_ulogic_vector(N - 1 downto 0);
  constant NONE : per_cell := (others => '0');

  -- Three members in a row. Neighboring progressions share these, which saves a third of the LUTs.
  constant RUN : positive := 3;
  signal runs, runs_late : std_ulogic_vector(N - 2 * GAP - 1 downto 0);

  function member(cells : std_ulogic_vector; k : natural) return per_start is
  begin
    return cells(k * GAP + STARTS - 1 downto k * GAP);
  end function;

  -- Member `hole` of each progression whose other members are all there.
  function completing(cells, triples : std_ulogic_vector; hole : natural) return per_cell is
    constant RUN_BELOW : boolean := hole >= RUN;
    constant RUN_ABOVE : boolean := hole + RUN < L;
    variable rest   : per_start := (others => '1');
    variable padded : std_ulogic_vector(STARTS + 2 * N - 1 downto 0);
  begin
    for k in 0 to L - 1 loop
      if (RUN_BELOW and k = hole - RUN) or (RUN_ABOVE and k = hole + 1) then
        rest := rest and member(triples, k);
      elsif (k < hole and not RUN_BELOW) or (k > hole and not RUN_ABOVE) or abs (k - hole) > RUN then
        rest := rest and member(cells, k);
      end if;
    end loop;
    -- Never assign to the middle of a vector that has a value: GHDL 2.0's synthesis may drop that silently.
    padded := NONE & rest & NONE;
    return padded(2 * N - 1 - hole * GAP downto N - hole * GAP);
  end function;
begin
  runs <= own(N - 1 downto 2 * GAP) and own(N - GAP - 1 downto GAP) and own(runs'range);
  runs_cut : entity work.delay
    generic map (runs'length, cut(AFTER_RUNS, STAGES)) port map (clk, runs, runs_late);

  process (all)
    variable found, pair : per_cell;
  begin
    found := NONE;
    -- Two neighboring holes differ in one input, so taking them in pairs lets them share a LUT.
    for k in 0 to (L - 1) / 2 loop
      pair := completing(own_late, runs_late, 2 * k);
      if 2 * k + 1 < L then
        pair := pair or completing(own_late, runs_late, 2 * k + 1);
      end if;
      found := found or pair;
    end loop;
    inferred <= found;
  end process;
end architecture;
