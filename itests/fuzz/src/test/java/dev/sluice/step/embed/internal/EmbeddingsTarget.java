package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.OutageException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.itests.fuzz.Target;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A server's reply with embeddings. The bytes are also cut into the model's pieces. */
public final class EmbeddingsTarget implements Target {
  private final WordPiece pieces = new WordPiece(Map.of("[UNK]", 0, "a", 1, "##a", 2));
  private final Server server =
      new Server(
          Server.locate("http://127.0.0.1:1"),
          Optional.empty(),
          Optional.empty(),
          request -> completedFuture(HttpResponse.of(500)),
          JsonCodec::new);

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "{\"model\": \"ä東\", \"data\": [{\"index\": 0, \"embedding\": [1, -2e-3]}]}");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(() -> server.read(HttpResponse.of(200), input, 1), OutageException.class);
    pieces.cut(new String(input, UTF_8));
  }
}
