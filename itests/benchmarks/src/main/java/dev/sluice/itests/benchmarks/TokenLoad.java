package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.HostPort;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;

/**
 * A model server and its clients on one thread, and so on one clock. Each token bears the time at
 * which it was sent. The streams are spread evenly over the interval between two tokens.
 */
final class TokenLoad implements AutoCloseable {
  private static final int TOKENS_A_SECOND = 20;
  private static final long SECOND = 1_000_000_000L;
  private static final String HEAD =
      "HTTP/1.1 200 OK\r\ncontent-type: text/event-stream\r\nconnection: close\r\n\r\n";
  private static final String TOKEN =
      "data: {\"object\":\"chat.completion.chunk\",\"choices\":[{\"delta\":{\"content\":\"<";

  private final Selector selector = Selector.open();
  private final ServerSocketChannel model = ServerSocketChannel.open();
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
  private final List<SocketChannel> answers = new ArrayList<>();
  private final LongStream.Builder delays = LongStream.builder();
  private long measureFrom = Long.MAX_VALUE;
  private long unread;
  private final long origin = System.nanoTime();

  /** A client's place in a token's time, which may come in pieces. */
  private static final class Reader {
    long time = -1;
  }

  TokenLoad() throws IOException {
    model.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 4096);
    model.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
  }

  String modelAddress() throws IOException {
    return "127.0.0.1:" + ((InetSocketAddress) model.getLocalAddress()).getPort();
  }

  /** Streams for twice so many seconds, and reports on the second half. Every token must arrive. */
  String measure(String proxy, String token, int streams, int seconds) throws IOException {
    for (int i = 1; i <= streams; i++) {
      SocketChannel client = SocketChannel.open(HostPort.parse(proxy).resolve());
      // HTTP/1.0 keeps chunk headers out of the tokens.
      send(
          client,
          "POST /run/chat HTTP/1.0\r\nauthorization: Bearer "
              + token
              + "\r\ncontent-length: 0\r\n\r\n");
      client.configureBlocking(false).register(selector, SelectionKey.OP_READ, new Reader());
      int opened = i;
      serveUntil(() -> answers.size() == opened, "stream " + i + " did not reach the model");
    }
    long start = now();
    long perSecond = (long) streams * TOKENS_A_SECOND;
    long total = 2L * seconds * perSecond;
    measureFrom = start + seconds * SECOND;
    for (long sent = 0; sent < total; serve()) {
      long due = Math.min((now() - start) * perSecond / SECOND, total);
      for (; sent < due; sent++, unread++) {
        send(answers.get((int) (sent % streams)), TOKEN + now() + ">\"}}]}\n\n");
      }
    }
    serveUntil(() -> unread == 0, "some tokens never arrived");
    long[] sorted = delays.build().sorted().toArray();
    return String.format(
        Locale.ROOT,
        "p50 %.1f ms, p99 %.1f ms of %,d tokens",
        sorted[sorted.length / 2] / 1e6,
        sorted[(int) (sorted.length * 0.99)] / 1e6,
        sorted.length);
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  private void serveUntil(BooleanSupplier condition, String otherwise) throws IOException {
    for (long deadline = now() + 30 * SECOND; !condition.getAsBoolean(); serve()) {
      if (now() > deadline) {
        throw new IOException(otherwise);
      }
    }
  }

  private void serve() throws IOException {
    selector.select(1);
    for (SelectionKey key : selector.selectedKeys()) {
      if (key.isAcceptable()) {
        SocketChannel call = model.accept().setOption(StandardSocketOptions.TCP_NODELAY, true);
        call.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        continue;
      }
      var socket = (SocketChannel) key.channel();
      if (socket.read(buffer.clear()) < 0) {
        throw new IOException("the proxy has ended a stream");
      }
      if (key.attachment() instanceof Reader reader) {
        scan(reader);
      } else {
        key.interestOps(0);
        send(socket, HEAD);
        answers.add(socket);
      }
    }
    selector.selectedKeys().clear();
  }

  private void scan(Reader reader) {
    long now = now();
    for (buffer.flip(); buffer.hasRemaining(); ) {
      byte b = buffer.get();
      if (b == '<') {
        reader.time = 0;
      } else if (b == '>') {
        if (reader.time >= measureFrom) {
          delays.add(now - reader.time);
        }
        unread--;
        reader.time = -1;
      } else if (reader.time >= 0) {
        reader.time = 10 * reader.time + (b - '0');
      }
    }
  }

  private static void send(SocketChannel socket, String text) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(UTF_8));
    socket.write(bytes);
    if (bytes.hasRemaining()) {
      throw new IOException("the proxy has stopped reading");
    }
  }
}
