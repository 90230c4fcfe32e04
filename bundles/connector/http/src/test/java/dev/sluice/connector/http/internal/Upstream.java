package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;

/** A server on loopback that answers as each test says, and the real transport to call it with. */
abstract class Upstream {
  final Http http = new Http();
  final List<HttpRequest> requests = new CopyOnWriteArrayList<>();

  @AfterEach
  void stop() {
    http.close();
  }

  String serve(Function<HttpRequest, HttpResponse> answers) throws IOException {
    HttpHandler handler =
        request -> {
          requests.add(request);
          return completedFuture(answers.apply(request));
        };
    return "http://" + http.listen(HostPort.parse("0"), ServerSettings.plain(), handler).address();
  }

  static ByteBuffer bytes(String text) {
    return ByteBuffer.wrap(text.getBytes(UTF_8));
  }

  static String read(ByteStream stream) {
    return new String(Async.await(ByteStreams.readAll(stream, 1 << 20)), UTF_8);
  }
}
