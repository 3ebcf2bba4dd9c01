library ieee;
use ieee.std_logic_1164.all;

-- ULX3S: a PLL turns the 25 MHz oscillator into the solver's clock. The build has ecppll write the PLL.
entity clock_source is
  port (
    oscillator  : in  std_ulogic;
    clk, locked : out std_ulogic);
end entity;

architecture rtl of clock_source is
  component pll is
    port (
      clkin           : in  std_ulogic;
      clkout0, locked : out std_ulogic);
  end component;
begin
  multiplier : pll port map (oscillator, clk, locked);
end architecture;
