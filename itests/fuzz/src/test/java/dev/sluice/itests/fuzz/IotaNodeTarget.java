package dev.sluice.itests.fuzz;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.node.Blake2b;
import dev.sluice.protocol.iota.internal.node.RestNode;
import java.net.URI;
import java.util.List;

/** A node that gives one reply to every call. */
final class IotaNodeTarget implements Target {
  private final Codec json = new JsonCodec();
  private final Blake2b hash = new Blake2b(Crypto.of(new JdkCrypto(), new BouncyCastleCrypto()));

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        """
        {"data": {"networkId": "test", "tipMessageIds": ["%1$s"], "messageId": "%1$s",
                  "messageIds": ["%1$s"], "payload": {"data": "00ff"}}}
        """
            .formatted("ab".repeat(32)),
        "{\"error\": {\"message\": \"why\"}}");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    for (int status : List.of(200, 400)) {
      HttpHandler server =
          request -> completedFuture(HttpResponse.of(status).withBody("application/json", input));
      var node = new RestNode(server, json, URI.create("http://127.0.0.1"), hash);
      Bytes index = hash.of(Bytes.EMPTY);
      Target.refusing(() -> Async.await(node.post(index, index)), StreamException.class);
      Target.refusing(() -> node.filedUnder(index).toList(), StreamException.class);
    }
  }
}
