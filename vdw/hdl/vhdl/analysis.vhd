library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The pipeline. It takes a partial coloring in every cycle, and returns it STAGES - 1 cycles later
-- with what the inference, contradiction and choice point blocks found.
entity analysis is
  generic (L, N : positive; STAGES : positive range 1 to MAX_STAGES);
  port (
    clk                          : in  std_ulogic;
    own_in, other_in             : in  std_ulogic_vector(N - 1 downto 0);
    flags_in                     : in  std_ulogic_vector(2 downto 0);
    own, other                   : out std_ulogic_vector(N - 1 downto 0);
    flags                        : out std_ulogic_vector(2 downto 0);
    inferred, choice             : out std_ulogic_vector(N - 1 downto 0);
    conflict, progress, complete : out std_ulogic);
end entity;

architecture rtl of analysis is
  constant RUNS    : natural := cut(AFTER_RUNS, STAGES);
  constant VERDICT : natural := verdict_latency(STAGES);
  constant INFER   : natural := STAGES - 1 - VERDICT;

  -- The signals named _mid are level with the output of the inference block.
  signal own_late, own_mid, other_mid, inferred_mid : std_ulogic_vector(N - 1 downto 0);
begin
  own_to_runs  : entity work.delay generic map (N, RUNS) port map (clk, own_in, own_late);
  own_to_mid   : entity work.delay generic map (N, INFER - RUNS) port map (clk, own_late, own_mid);
  other_to_mid : entity work.delay generic map (N, INFER) port map (clk, other_in, other_mid);

  inference_block : entity work.inference
    generic map (L, N, STAGES) port map (clk, own_in, own_late, inferred_mid);
  contradiction_block : entity work.contradiction
    generic map (N, STAGES) port map (clk, own_mid, other_mid, inferred_mid, conflict, progress);
  choice_point_block : entity work.choice_point
    generic map (N, STAGES) port map (clk, own_mid, other_mid, choice, complete);

  own_to_end      : entity work.delay generic map (N, VERDICT) port map (clk, own_mid, own);
  other_to_end    : entity work.delay generic map (N, VERDICT) port map (clk, other_mid, other);
  inferred_to_end : entity work.delay generic map (N, VERDICT) port map (clk, inferred_mid, inferred);
  flags_to_end    : entity work.delay generic map (3, STAGES - 1) port map (clk, flags_in, flags);
end architecture;
