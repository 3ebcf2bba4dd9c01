library ieee;
use ieee.std_logic_1164.all;
use work.protocol_pkg.all;

-- Receives bytes of 8 bits, without parity, with one stop bit.
entity uart_rx is
  generic (CLOCKS_PER_BIT : positive);
  port (
    clk, reset, rx : in  std_ulogic;
    data           : out octet;
    strobe         : out std_ulogic);
end entity;

architecture rtl of uart_rx is
  constant TO_FIRST_BIT : positive := CLOCKS_PER_BIT + CLOCKS_PER_BIT / 2;
  -- The pin is asynchronous, and passes two registers before it is used.
  signal sampled, level : std_ulogic := '1';
  signal bits_left : natural range 0 to 9 := 0;
  signal pause     : natural range 0 to TO_FIRST_BIT := 0;
begin
  process (clk)
  begin
    if rising_edge(clk) then
      sampled <= rx;
      level   <= sampled;
      strobe  <= '0';
      if reset = '1' then
        bits_left <= 0;
      elsif bits_left = 0 then
        if level = '0' then
          bits_left <= 9;
          pause     <= TO_FIRST_BIT - 1;
        end if;
      elsif pause /= 0 then
        pause <= pause - 1;
      else
        bits_left <= bits_left - 1;
        pause     <= CLOCKS_PER_BIT - 1;
        if bits_left = 1 then
          strobe <= level;
        else
          data <= level & data(7 downto 1);
        end if;
      end if;
    end if;
  end process;
end architecture;
