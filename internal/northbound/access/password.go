package access

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A hash is written $pbkdf2-sha256$i=ITERATIONS$SALT$KEY (RFC 8018 §5.2).
const (
	hashPrefix = "$pbkdf2-sha256$i="
	iterations = 600_000
	saltSize   = 16

	minIterations, maxIterations = 1000, 10_000_000
)

// errHash does not quote the text, which may be a password pasted by mistake.
var errHash = errors.New("the password hash is not of the form " + hashPrefix + "N$SALT$KEY")

type passwordHash struct {
	iterations int
	salt, key  []byte
}

// HashPassword returns a salted hash for User.PasswordHash.
func HashPassword(password string) (string, error) { return hashPassword(password, iterations) }

func hashPassword(password string, iterations int) (string, error) {
	if password == "" || !fitsMetadata(password) {
		return "", errors.New("a password must be printable ASCII with no space at either end, since gRPC metadata carries it")
	}
	salt := make([]byte, saltSize)
	_, _ = rand.Read(salt) // It never fails.
	key, err := pbkdf2.Key(sha256.New, password, salt, iterations, sha256.Size)
	if err != nil {
		return "", err
	}
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("%s%d$%s$%s", hashPrefix, iterations, encode(salt), encode(key)), nil
}

func fitsMetadata(text string) bool {
	return text == strings.TrimSpace(text) && !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' })
}

func parseHash(text string) (*passwordHash, error) {
	rest, ok := strings.CutPrefix(text, hashPrefix)
	parts := strings.Split(rest, "$")
	if !ok || len(parts) != 3 {
		return nil, errHash
	}
	count, countErr := strconv.Atoi(parts[0])
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[1])
	key, keyErr := base64.RawStdEncoding.DecodeString(parts[2])
	if errors.Join(countErr, saltErr, keyErr) != nil || len(salt) < saltSize || len(key) != sha256.Size {
		return nil, errHash
	}
	if count < minIterations || count > maxIterations {
		return nil, fmt.Errorf("the password hash must have from %d to %d iterations", minIterations, maxIterations)
	}
	return &passwordHash{count, salt, key}, nil
}

func (h *passwordHash) matches(password string) bool {
	key, err := pbkdf2.Key(sha256.New, password, h.salt, h.iterations, sha256.Size)
	return err == nil && subtle.ConstantTimeCompare(key, h.key) == 1
}
