package dev.sluice.transport.socket;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.Duplex;
import dev.sluice.api.transport.bytes.SocketTransport;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.Channel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import org.osgi.service.component.annotations.Component;

/** TCP clients and listeners. It holds no state and starts no thread. */
@Component(property = "service.ranking:Integer=-1")
public final class NioSockets implements SocketTransport {
  @Override
  public Duplex connect(HostPort address, Duration timeout) throws IOException {
    SocketChannel channel = SocketChannel.open();
    try {
      channel
          .socket()
          .connect(address.resolve(), (int) Math.min(timeout.toMillis(), Integer.MAX_VALUE));
    } catch (IOException e) {
      channel.close();
      throw new IOException("cannot connect to " + address + ": " + e.getMessage(), e);
    }
    return Connection.over(channel);
  }

  @Override
  public Listener listen(HostPort address) throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.bind(address.resolve());
    } catch (IOException e) {
      channel.close();
      throw new IOException("cannot listen on " + address + ": " + e.getMessage(), e);
    }
    return new Bound(channel, new HostPort(address.host(), channel.socket().getLocalPort()));
  }

  private static void release(Channel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      System.getLogger(NioSockets.class.getName()).log(Level.DEBUG, "closing a socket failed", e);
    }
  }

  private record Bound(ServerSocketChannel channel, HostPort address) implements Listener {
    @Override
    public synchronized Duplex accept() throws IOException {
      return Connection.over(channel.accept());
    }

    @Override
    public void close() {
      release(channel);
      awaitAccept();
    }

    /** The port is free only once a thread that waits for a client has woken. */
    private synchronized void awaitAccept() {}
  }

  private record Connection(SocketChannel channel, String peer) implements Duplex {
    static Connection over(SocketChannel channel) throws IOException {
      try {
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
        var peer = (InetSocketAddress) channel.getRemoteAddress();
        return new Connection(
            channel, new HostPort(peer.getHostString(), peer.getPort()).toString());
      } catch (IOException e) {
        release(channel);
        throw e;
      }
    }

    @Override
    public int read(byte[] into) throws IOException {
      return channel.read(ByteBuffer.wrap(into));
    }

    @Override
    public void write(byte[] bytes) throws IOException {
      ByteBuffer rest = ByteBuffer.wrap(bytes);
      while (rest.hasRemaining()) {
        channel.write(rest);
      }
    }

    @Override
    public void close() {
      release(channel);
    }
  }
}
