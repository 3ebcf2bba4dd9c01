library ieee;
use ieee.std_logic_1164.all;

-- A chain of CYCLES registers, or a plain wire if CYCLES is 0.
entity delay is
  generic (WIDTH : positive; CYCLES : natural);
  port (
    clk : in  std_ulogic;
    d   : in  std_ulogic_vector(WIDTH - 1 downto 0);
    q   : out std_ulogic_vector(WIDTH - 1 downto 0));
end entity;

architecture rtl of delay is
begin
  straight : if CYCLES = 0 generate
    q <= d;
  end generate;

  chain : if CYCLES > 0 generate
    signal held : std_ulogic_vector(d'range);
  begin
    held <= d when rising_edge(clk);
    rest : entity work.delay generic map (WIDTH, CYCLES - 1) port map (clk, held, q);
  end generate;
end architecture;
