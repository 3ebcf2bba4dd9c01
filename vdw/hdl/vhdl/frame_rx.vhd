library ieee;
use ieee.std_logic_1164.all;
use work.protocol_pkg.all;

-- Takes the marks and escapes out of the received bytes, and checks each frame's checksum.
entity frame_rx is
  port (
    clk, reset    : in  std_ulogic;
    raw           : in  octet;
    raw_strobe    : in  std_ulogic;
    data          : out octet;        -- the checksum's four bytes come out too
    strobe        : out std_ulogic;
    ended, intact : out std_ulogic);  -- `intact` counts while `ended` is high
end entity;

architecture rtl of frame_rx is
  signal escaped : std_ulogic;
  signal crc     : checksum;
begin
  intact <= '1' when crc = CRC_RESIDUE and escaped = '0' else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      strobe <= '0';
      ended  <= '0';
      if raw_strobe = '1' then
        if raw = FRAME_MARK then
          ended <= '1';
        elsif raw = ESCAPE then
          escaped <= '1';
        else
          data    <= raw xor (ESCAPE_XOR and (octet'range => escaped));
          strobe  <= '1';
          escaped <= '0';
        end if;
      end if;
      if strobe = '1' then
        crc <= crc_after(crc, data);
      end if;
      if ended = '1' or reset = '1' then
        crc     <= CRC_START;
        escaped <= '0';
      end if;
    end if;
  end process;
end architecture;
