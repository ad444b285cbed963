package bus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linefill/linefill/config"
)

// Only the options are worked out; no server is started.
func TestListeningOffLoopbackNeedsCredentials(t *testing.T) {
	for address, loopback := range map[string]bool{
		"127.0.0.1:4222": true, "[::1]:0": true, "localhost:4222": true,
		":4222": false, "0.0.0.0:4222": false, "[::]:4222": false, "192.0.2.1:4222": false, "host.invalid:4222": false,
	} {
		open := config.NATS{Listen: address}
		if _, err := serverOptions(open, ownLogin(open)); (err == nil) != loopback {
			t.Errorf("%s without credentials: %v", address, err)
		}
		guarded := config.NATS{Listen: address, User: "ana", Password: "secret"}
		if options, err := serverOptions(guarded, ownLogin(guarded)); err != nil || !options.SyncAlways {
			t.Errorf("%s with credentials: %v", address, err)
		}
	}
}

func TestAUsersFileMustGuardTheServerAndOpensNoPort(t *testing.T) {
	for content, want := range map[string]string{
		`port: 1`:                            "lists no users",
		`authorization {users: [{user: a}]}`: "users.conf",
		`authorization {users: [{user: a, password: hush"hush}`:       "no valid nats-server configuration",
		`accounts {X {users: [{user: a, password: hush}]}}`:           "none named LINEFILL",
		"http: 8222\nauthorization {users: [{user: a, password: b}]}": "",
	} {
		s := config.NATS{Listen: "127.0.0.1:0", UsersFile: filepath.Join(t.TempDir(), "users.conf")}
		if err := os.WriteFile(s.UsersFile, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		options, err := serverOptions(s, ownLogin(s))
		if want == "" && (err != nil || options.HTTPPort != 0) {
			t.Errorf("%s: %v", content, err)
		}
		if want != "" && (err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush")) {
			t.Errorf("%s: %v", content, err)
		}
	}
}
