// Package packing codes short columns of numbers in as few bits as a quick decoder allows.
//
// A column is its least value (a varint) and a byte that holds the width in bits of the widest difference from that.
// Then come the differences, lowest bit first. Music has few distinct pitches and lengths in any one passage, so if the byte's
// top bit is set a palette comes between: its size (a byte) and its differences, followed by an index into it for each value.
package packing

import (
	"encoding/binary"
	"math/bits"
)

const (
	// MaxValues is the length of the longest column.
	MaxValues = 64
	// Slack is how many bytes must follow the last column, as a decoder reads whole words.
	Slack = 8

	hasPalette = 0x80
	maxPalette = 32
)

type Value interface{ uint8 | uint16 | uint32 }

func bytesFor(count int, width uint) int { return (count*int(width) + 7) / 8 }

func widthOf(most uint32) uint { return uint(bits.Len32(most)) }

// Append packs a column. It does not record the number of values, and no values take no bytes.
func Append[T Value](packed []byte, values []T) []byte {
	if len(values) == 0 {
		return packed
	}
	low, high := uint32(values[0]), uint32(values[0]) // narrower numbers would be compared by branches
	for _, value := range values {
		low, high = min(low, uint32(value)), max(high, uint32(value))
	}
	least, width := T(low), widthOf(high-low)
	packed = binary.AppendUvarint(packed, uint64(least))
	var palette [maxPalette]T
	var indexes [MaxValues]uint8
	if size := findPalette(values, width, &palette, &indexes); size > 0 {
		indexWidth := widthOf(uint32(size - 1))
		if 1+bytesFor(size, width)+bytesFor(len(values), indexWidth) < bytesFor(len(values), width) {
			packed = appendBits(append(packed, byte(width)|hasPalette, byte(size)), palette[:size], least, width)
			return appendBits(packed, indexes[:len(values)], 0, indexWidth)
		}
	}
	return appendBits(append(packed, byte(width)), values, least, width)
}

// findPalette lists the distinct values as they first appear. It returns 0 if there are too many for that to pay.
func findPalette[T Value](values []T, width uint, palette *[maxPalette]T, indexes *[MaxValues]uint8) (size int) {
	if width < 2 {
		return 0
	}
	var cells [256]uint8 // a hash table of indexes, plus one
	for i, value := range values {
		cell := uint8(uint32(value) * 0x9e3779b1 >> 24)
		for cells[cell] != 0 && palette[cells[cell]-1] != value {
			cell++
		}
		if cells[cell] == 0 {
			if size == maxPalette {
				return 0
			}
			palette[size] = value
			size++
			cells[cell] = uint8(size)
		}
		indexes[i] = cells[cell] - 1
	}
	return size
}

func appendBits[T Value](packed []byte, values []T, least T, width uint) []byte {
	var word uint64
	var filled uint
	for _, value := range values {
		word |= uint64(value-least) << (filled % 64)
		if filled += width; filled >= 32 {
			packed = binary.LittleEndian.AppendUint32(packed, uint32(word))
			word, filled = word>>32, filled-32
		}
	}
	for range (filled + 7) / 8 {
		packed, word = append(packed, byte(word)), word>>8
	}
	return packed
}

// Skip returns what follows a column of some values.
func Skip(packed []byte, count int) []byte {
	if count == 0 {
		return packed
	}
	_, head := binary.Uvarint(packed)
	width := uint(packed[head] &^ hasPalette)
	if packed[head]&hasPalette == 0 {
		return packed[head+1+bytesFor(count, width):]
	}
	size := int(packed[head+1])
	return packed[head+2+bytesFor(size, width)+bytesFor(count, widthOf(uint32(size-1))):]
}

// Unpack decodes a column of some values into the start of an array, and returns what follows it.
// The rest of the array may be overwritten.
func Unpack[T Value](into *[MaxValues]T, packed []byte, count int) []byte {
	if count == 0 {
		return packed
	}
	least, head := binary.Uvarint(packed)
	width := uint(packed[head] &^ hasPalette)
	if packed[head]&hasPalette == 0 {
		return unpackBits(into, packed[head+1:], count, T(least), width)
	}
	var palette [MaxValues]T
	size := int(packed[head+1])
	packed = unpackBits(&palette, packed[head+2:], size, T(least), width)
	width = widthOf(uint32(size-1)) % 8
	mask := (uint64(1)<<width - 1) % MaxValues
	for i, from := 0, 0; i < count; i, from = i+8, from+int(width) {
		word, eight := binary.LittleEndian.Uint64(packed[from:]), (*[8]T)(into[i:])
		eight[0], word = palette[word&mask], word>>width
		eight[1], word = palette[word&mask], word>>width
		eight[2], word = palette[word&mask], word>>width
		eight[3], word = palette[word&mask], word>>width
		eight[4], word = palette[word&mask], word>>width
		eight[5], word = palette[word&mask], word>>width
		eight[6], word = palette[word&mask], word>>width
		eight[7] = palette[word&mask]
	}
	return packed[bytesFor(count, width):]
}

func unpackBits[T Value](into *[MaxValues]T, packed []byte, count int, least T, width uint) []byte {
	const fourToAWord = 14 // bits, after up to seven of the word are shifted out
	width %= 64
	mask := uint64(1)<<width - 1
	if width > fourToAWord {
		for i, bit := 0, uint(0); i < count; i, bit = i+1, bit+width {
			into[i] = least + T(binary.LittleEndian.Uint64(packed[bit/8:])>>(bit%8)&mask)
		}
		return packed[bytesFor(count, width):]
	}
	for i, bit := 0, uint(0); i < count; i, bit = i+4, bit+4*width {
		word, four := binary.LittleEndian.Uint64(packed[bit/8:])>>(bit%8), (*[4]T)(into[i:])
		four[0], word = least+T(word&mask), word>>width
		four[1], word = least+T(word&mask), word>>width
		four[2], word = least+T(word&mask), word>>width
		four[3] = least + T(word&mask)
	}
	return packed[bytesFor(count, width):]
}
