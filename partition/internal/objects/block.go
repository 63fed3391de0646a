package objects

import (
	"encoding/binary"

	"github.com/cgmjob/cgmjob/partition/internal/packing"
)

// block is packed rows from one task for one part, after a head that says so. A relay or a seal
// can thus move it without unpacking it, and its receiver still learns who sent it.
type block []byte

const blockHead = 14

func (b block) packedBytes() int { return int(binary.LittleEndian.Uint32(b)) }
func (b block) rowBytes() int    { return int(binary.LittleEndian.Uint32(b[4:])) }
func (b block) part() int        { return int(binary.LittleEndian.Uint32(b[8:])) }
func (b block) sender() int      { return int(binary.LittleEndian.Uint16(b[12:])) }

func blockRoom(rows []byte) int { return blockHead + packing.Room(len(rows)) }

// packBlock makes a block at the start of blockRoom bytes.
func packBlock(room, rows, padding []byte, width, sender, part int) block {
	packed := packing.Pack(room[blockHead:], rows, width, padding)
	binary.LittleEndian.PutUint32(room, uint32(packed))
	binary.LittleEndian.PutUint32(room[4:], uint32(len(rows)))
	binary.LittleEndian.PutUint32(room[8:], uint32(part))
	binary.LittleEndian.PutUint16(room[12:], uint16(sender))
	return room[:blockHead+packed]
}

// cutBlock takes the first block off a section whose checksum held.
func cutBlock(section []byte) (first block, rest []byte) {
	end := blockHead + block(section).packedBytes()
	return section[:end], section[end:]
}

func (b block) unpack(rows []byte, width int) bool { return packing.Unpack(rows, b[blockHead:], width) }
