library ieee;
use ieee.std_logic_1164.all;
use work.protocol_pkg.all;

-- Sends bytes of 8 bits, without parity, with one stop bit. A byte is taken when `valid` meets `ready`.
entity uart_tx is
  generic (CLOCKS_PER_BIT : positive);
  port (
    clk, reset : in  std_ulogic;
    data       : in  octet;
    valid      : in  std_ulogic;
    ready, tx  : out std_ulogic);
end entity;

architecture rtl of uart_tx is
  signal bits      : std_ulogic_vector(8 downto 0) := (others => '1');
  signal bits_left : natural range 0 to 9 := 0;
  signal pause     : natural range 0 to CLOCKS_PER_BIT := 0;
begin
  tx    <= bits(0);
  ready <= '1' when bits_left = 0 and pause = 0 else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        bits      <= (others => '1');
        bits_left <= 0;
      elsif pause /= 0 then
        pause <= pause - 1;
      elsif bits_left /= 0 then
        bits      <= '1' & bits(8 downto 1);
        bits_left <= bits_left - 1;
        pause     <= CLOCKS_PER_BIT - 1;
      elsif valid = '1' then
        bits      <= data & '0';
        bits_left <= 9;
        pause     <= CLOCKS_PER_BIT - 1;
      end if;
    end if;
  end process;
end architecture;
