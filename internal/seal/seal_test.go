package seal

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"testing"
)

func TestAnotherVersion(t *testing.T) {
	data := []byte("payload")
	if got, err := Remove(Add(data)); err != nil || string(got) != "payload" {
		t.Errorf("this version gives %q, %v", got, err)
	}
	sum := crc32.ChecksumIEEE([]byte(version + "1payload"))
	if _, err := Remove(binary.LittleEndian.AppendUint32(data, sum)); !errors.Is(err, ErrDamaged) {
		t.Errorf("another version gives error %v", err)
	}
}
