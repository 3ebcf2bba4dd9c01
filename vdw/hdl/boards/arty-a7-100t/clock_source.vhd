library ieee;
use ieee.std_logic_1164.all;
use work.settings_pkg.all;
library unisim;
use unisim.vcomponents.all;

-- Arty A7: an MMCM turns the 100 MHz oscillator into the solver's clock, a multiple of 5 MHz.
entity clock_source is
  port (
    oscillator  : in  std_ulogic;
    clk, locked : out std_ulogic);
end entity;

architecture rtl of clock_source is
  constant REFERENCE_DIVIDE : positive := 5;
  constant REFERENCE_KHZ    : positive := 100_000 / REFERENCE_DIVIDE;
  -- The VCO must run between 600 and 1200 MHz.
  constant OUTPUT_DIVIDE    : positive := 1_000_000 / CLOCK_KHZ;
  signal feedback, unbuffered : std_ulogic;
begin
  multiplier : MMCME2_BASE
    generic map (
      CLKIN1_PERIOD    => 10.0,
      DIVCLK_DIVIDE    => REFERENCE_DIVIDE,
      CLKFBOUT_MULT_F  => real(CLOCK_KHZ * OUTPUT_DIVIDE) / real(REFERENCE_KHZ),
      CLKOUT0_DIVIDE_F => real(OUTPUT_DIVIDE))
    port map (
      CLKIN1 => oscillator, CLKFBIN => feedback, CLKFBOUT => feedback, CLKOUT0 => unbuffered,
      LOCKED => locked, PWRDWN => '0', RST => '0');
  distribution : BUFG port map (I => unbuffered, O => clk);
end architecture;
