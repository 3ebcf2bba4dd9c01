library ieee;
use ieee.std_logic_1164.all;
use work.pipeline_pkg.all;

-- The coloring that goes round again, with its sets swapped, and the one for the stack. At a branch each
-- has the chosen cell in its set `own`. A job starts as an entry of the stack.
entity branching is
  generic (N : positive);
  port (
    clk                        : in  std_ulogic;
    own, grown, choice         : in  cell_set(N - 1 downto 0);
    branch, started            : in  std_ulogic;
    job_zeros, job_ones        : in  cell_set(N - 1 downto 0);
    next_own, next_other       : out cell_set(N - 1 downto 0);
    waiting_own, waiting_other : out cell_set(N - 1 downto 0));
end entity;

architecture rtl of branching is
begin
  process (clk)
  begin
    if rising_edge(clk) then
      next_own   <= grown or (choice and (choice'range => branch));
      next_other <= own;
      if started = '1' then
        waiting_own   <= job_zeros;
        waiting_other <= job_ones;
      else
        waiting_own   <= own or choice;
        waiting_other <= grown;
      end if;
    end if;
  end process;
end architecture;
