package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An HTTP server on loopback that answers as a test tells it to. */
final class Mock implements AutoCloseable {
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final ExecutorService threads = Executors.newCachedThreadPool();

  record Reply(int status, String body) {}

  interface Handler {
    Reply answer(HttpExchange call, String body);
  }

  Mock() throws IOException {
    server.setExecutor(threads);
    server.start();
  }

  Mock on(String path, Handler handler) {
    server.createContext(
        path,
        call -> {
          try (call) {
            Reply reply =
                handler.answer(call, new String(call.getRequestBody().readAllBytes(), UTF_8));
            byte[] body = reply.body().getBytes(UTF_8);
            call.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
            call.getResponseBody().write(body);
          }
        });
    return this;
  }

  Mock on(String path, int status, String body) {
    return on(path, (call, request) -> new Reply(status, body));
  }

  String address() {
    return "127.0.0.1:" + server.getAddress().getPort();
  }

  String url() {
    return "http://" + address();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
