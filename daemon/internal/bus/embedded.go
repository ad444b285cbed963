package bus

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/linefill/linefill/config"
)

// Server is a NATS server inside this process.
type Server struct {
	settings config.NATS
	folder   string
	// own is how this process logs in, where others have to.
	own config.NATS
	log *slog.Logger

	mu      sync.Mutex
	running *server.Server
}

// Embed starts a server that keeps its streams in a folder and writes each
// message to disk before it acknowledges it. With no address in the settings
// it listens nowhere.
func Embed(s config.NATS, folder string, log *slog.Logger) (*Server, error) {
	embedded := &Server{settings: s, folder: folder, own: ownLogin(s), log: log}
	if err := embedded.start(); err != nil {
		return nil, err
	}
	return embedded, nil
}

func (s *Server) start() error {
	options, err := serverOptions(s.settings, s.own)
	if err == nil {
		err = carryOver(s.folder, len(options.Accounts) > 0)
	}
	if err != nil {
		return err
	}
	options.StoreDir = s.folder
	running, err := server.NewServer(options)
	if err != nil {
		return fmt.Errorf("embedded NATS: %w", err)
	}
	voice := &serverLog{log: s.log.With("part", "nats"), fatal: make(chan error, 1)}
	running.SetLoggerV2(voice, false, false, false)
	running.Start()
	for !running.ReadyForConnections(50*time.Millisecond) && len(voice.fatal) == 0 {
		continue // ReadyForConnections does the waiting
	}
	if len(voice.fatal) > 0 {
		running.Shutdown()
		return fmt.Errorf("embedded NATS: %w", <-voice.fatal)
	}
	if address, ok := running.Addr().(*net.TCPAddr); ok {
		s.settings.Listen = net.JoinHostPort(options.Host, strconv.Itoa(address.Port))
	}
	s.running = running
	return nil
}

// Restart reopens the store. The server accepts no message after a failed
// write, such as on a full disk, until it has been started afresh.
func (s *Server) Restart() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
	return s.start()
}

// Health is nil unless the server has given up on its store.
func (s *Server) Health() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.running.Running() || !s.running.JetStreamEnabled() {
		return errors.New("JetStream has stopped")
	}
	if trouble := s.running.Healthz(nil).Error; trouble != "" {
		return errors.New(trouble)
	}
	return nil
}

// InProcessConn implements nats.InProcessConnProvider across restarts.
func (s *Server) InProcessConn() (net.Conn, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.running.Running() {
		return nil, errors.New("the embedded server is stopped")
	}
	return s.running.InProcessConn()
}

// Connect connects without the network.
func (s *Server) Connect() (*Conn, error) {
	return connect("", s.own, s.log, nats.InProcessServer(s))
}

// URL is where clients connect.
func (s *Server) URL() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.running.ClientURL()
}

// Close stops the server and waits until its files are closed.
func (s *Server) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
}

func (s *Server) stop() {
	s.running.Shutdown()
	s.running.WaitForShutdown()
}

// serverLog passes on the server's troubles, and keeps a fatal one from ending the process.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
}

func (l *serverLog) Noticef(string, ...any)        {}
func (l *serverLog) Debugf(string, ...any)         {}
func (l *serverLog) Tracef(string, ...any)         {}
func (l *serverLog) Warnf(format string, v ...any) { l.log.Warn(fmt.Sprintf(format, v...)) }
func (l *serverLog) Errorf(format string, v ...any) {
	l.log.Error(fmt.Sprintf(format, v...))
}

func (l *serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}
