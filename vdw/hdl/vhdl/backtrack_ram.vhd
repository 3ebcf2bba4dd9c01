library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.pipeline_pkg.all;

-- The stack of colorings that wait for their turn. Push and pop never come in the same cycle.
entity backtrack_ram is
  generic (WIDTH, ENTRIES : positive);
  port (
    clk, clear, push, pop : in  std_ulogic;
    pushed                : in  std_ulogic_vector(WIDTH - 1 downto 0);
    top                   : out std_ulogic_vector(WIDTH - 1 downto 0);
    ready                 : out std_ulogic;   -- `top` may be popped
    empty, overflow       : out std_ulogic);  -- `overflow` stays high until `clear`
end entity;

architecture rtl of backtrack_ram is
  constant BITS : positive := address_bits(ENTRIES + 1);
  type memory is array (0 to 2 ** BITS - 1) of std_ulogic_vector(WIDTH - 1 downto 0);
  signal slots : memory;
  -- The top is in slot `height`. Slot 0 is unused.
  signal height, next_height : unsigned(BITS - 1 downto 0) := (others => '0');
begin
  next_height <= height + 1 when push = '1' else height - 1 when pop = '1' else height;
  empty <= '1' when height = 0 else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      if push = '1' then
        slots(to_integer(next_height)) <= pushed;
      end if;
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      top <= slots(to_integer(next_height));
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      height <= next_height;
      -- Block RAMs cannot read a slot while it is written, so a pushed entry is ready one cycle late.
      if push = '1' or height = 0 or (pop = '1' and height = 1) then
        ready <= '0';
      else
        ready <= '1';
      end if;
      if push = '1' and height = 2 ** BITS - 1 then
        overflow <= '1';
      end if;
      if clear = '1' then
        height   <= (others => '0');
        ready    <= '0';
        overflow <= '0';
      end if;
    end if;
  end process;
end architecture;
