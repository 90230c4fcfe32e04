package dev.sluice.connector.search.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.itests.fuzz.Target;
import java.util.List;

/** A cluster's reply to a bulk request. Whatever it is, the write ends. */
public final class BulkReplyTarget implements Target {
  private final Codec json = new JsonCodec();

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "{\"items\": [{\"index\": {\"status\": 201}}]}",
        "{\"items\": [{\"index\": {\"status\": 400, \"error\": {\"reason\": \"why\"}}}]}");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    HttpResponse reply = HttpResponse.of(200).withBody("application/json", input);
    var bulk = new Bulk("cluster", body -> completedFuture(reply), () -> json, 0, new Counters());
    Target.refusing(() -> Async.await(bulk.index("a", new Fields())), StreamException.class);
  }
}
