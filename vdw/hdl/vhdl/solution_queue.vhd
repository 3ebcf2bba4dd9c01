library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

-- Solutions, numbered from 0. Each is kept until the host confirms that it has it.
entity solution_queue is
  generic (N : positive);
  port (
    clk, clear, append : in  std_ulogic;
    appended           : in  std_ulogic_vector(N - 1 downto 0);
    full               : out std_ulogic;
    found              : out unsigned(31 downto 0);
    confirmed          : in  unsigned(31 downto 0);
    wanted             : in  unsigned(7 downto 0);                   -- the low byte of a number
    solution           : out std_ulogic_vector(N - 1 downto 0));     -- one cycle after `wanted`
end entity;

architecture rtl of solution_queue is
  type memory is array (0 to 255) of std_ulogic_vector(N - 1 downto 0);
  -- `full` comes a cycle late, so it is raised with room to spare.
  constant FULL_AT : positive := memory'length - 2;
  signal slots : memory;
  signal count : unsigned(31 downto 0) := (others => '0');
begin
  found <= count;

  process (clk)
  begin
    if rising_edge(clk) then
      if append = '1' then
        slots(to_integer(count(7 downto 0))) <= appended;
      end if;
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      solution <= slots(to_integer(wanted));
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      if count(7 downto 0) - confirmed(7 downto 0) >= FULL_AT then
        full <= '1';
      else
        full <= '0';
      end if;
      if clear = '1' then
        count <= (others => '0');
      elsif append = '1' then
        count <= count + 1;
      end if;
    end if;
  end process;
end architecture;
