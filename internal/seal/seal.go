// Package seal gives facts a checksum. A build cache does not check what it hands
// back, and most damage would decode well and mean something else.
package seal

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

// version names the formats of all of aliasvet's facts. Change it with any of them.
const version = "aliasvet3"

var versionSum = crc32.ChecksumIEEE([]byte(version))

// ErrDamaged is the error for bytes that are not what this version of the tool wrote.
var ErrDamaged = errors.New("a fact is damaged or from another version of aliasvet; clear the build cache")

// OnDamage, if set, is called before [Remove] fails. It is for a driver that
// would keep the error to itself.
var OnDamage func()

// Add returns data followed by a checksum of it and of the version.
func Add(data []byte) []byte {
	sealed := append(make([]byte, 0, len(data)+crc32.Size), data...)
	return binary.LittleEndian.AppendUint32(sealed, checksum(data))
}

// Remove returns the part of sealed that was given to [Add].
func Remove(sealed []byte) ([]byte, error) {
	if end := len(sealed) - crc32.Size; end >= 0 && checksum(sealed[:end]) == binary.LittleEndian.Uint32(sealed[end:]) {
		return sealed[:end:end], nil
	}
	if OnDamage != nil {
		OnDamage()
	}
	return nil, ErrDamaged
}

func checksum(data []byte) uint32 { return crc32.Update(versionSum, crc32.IEEETable, data) }
