library ieee;
use ieee.std_logic_1164.all;

-- iCEBreaker: the solver runs on the 12 MHz oscillator itself.
entity clock_source is
  port (
    oscillator  : in  std_ulogic;
    clk, locked : out std_ulogic);
end entity;

architecture rtl of clock_source is
begin
  clk    <= oscillator;
  locked <= '1';
end architecture;
