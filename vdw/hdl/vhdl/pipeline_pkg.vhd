-- Where the pipeline's registers go, for a chosen number of stages.
package pipeline_pkg is
  constant MAX_STAGES : positive := 8;

  -- The places for a register, along the path of a coloring. Each constant is the smallest number of
  -- stages at which its place gets one. The first stage is the register after the logic block.
  constant AFTER_RUNS     : positive := 5;
  constant AFTER_ONE_GAP  : positive := 7;
  constant AFTER_4_GAPS   : positive := 4;
  constant AFTER_16_GAPS  : positive := 8;
  constant AFTER_ALL_GAPS : positive := 2;
  constant AFTER_GROUPS   : positive := 6;
  constant AFTER_VERDICT  : positive := 3;

  -- Functions of all cells are computed for groups of this many cells first.
  constant GROUP_CELLS : positive := 16;

  -- 1 if there is a register at the place, and 0 otherwise.
  function cut(place, stages : positive) return natural;
  -- The cycles through the contradiction block, and through the choice point block beside it.
  function verdict_latency(stages : positive) return natural;
  function address_bits(entries : positive) return positive;
end package;

package body pipeline_pkg is
  function cut(place, stages : positive) return natural is
  begin
    if stages >= place then
      return 1;
    end if;
    return 0;
  end function;

  function verdict_latency(stages : positive) return natural is
  begin
    return cut(AFTER_GROUPS, stages) + cut(AFTER_VERDICT, stages);
  end function;

  function address_bits(entries : positive) return positive is
    variable bits : positive := 1;
  begin
    while 2 ** bits < entries loop
      bits := bits + 1;
    end loop;
    return bits;
  end function;
end package body;
