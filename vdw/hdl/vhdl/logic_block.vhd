library ieee;
use ieee.std_logic_1164.all;

-- The logic block decides what becomes of the coloring that leaves the pipeline, and what enters next.
--
-- `own` holds the cells of the color named by `color`, and has just been analyzed. `other` was analyzed
-- when it last grew, unless the coloring is `fresh` from the host. A coloring that stays goes round
-- again with its two sets swapped, so that one inference block serves both colors.
entity logic_block is
  generic (N : positive);
  port (
    valid, fresh, color                : in  std_ulogic;
    own, other, inferred, choice       : in  std_ulogic_vector(N - 1 downto 0);
    conflict, progress, complete       : in  std_ulogic;
    queue_full                         : in  std_ulogic;
    top_ready, top_fresh, top_color    : in  std_ulogic;  -- the top of the backtrack RAM
    top_own, top_other                 : in  std_ulogic_vector(N - 1 downto 0);
    refuted, branch, solved, pop       : out std_ulogic;
    next_valid, next_fresh, next_color : out std_ulogic;
    next_own, next_other               : out std_ulogic_vector(N - 1 downto 0));
end entity;

architecture rtl of logic_block is
  signal settled, stays : std_ulogic;
  signal grown          : std_ulogic_vector(N - 1 downto 0);
begin
  refuted <= valid and conflict;
  settled <= valid and not (conflict or progress or fresh);
  branch  <= settled and not complete;
  -- A solution that finds the queue full keeps circling until there is room.
  solved  <= settled and complete and not queue_full;
  stays   <= valid and not (conflict or solved);
  pop     <= top_ready and not stays;

  grown <= other or choice when branch = '1' else other or inferred;

  next_valid <= stays or pop;
  next_fresh <= top_fresh and not stays;
  next_color <= not color when stays = '1' else top_color;
  next_own   <= grown when stays = '1' else top_own;
  next_other <= own when stays = '1' else top_other;
end architecture;
