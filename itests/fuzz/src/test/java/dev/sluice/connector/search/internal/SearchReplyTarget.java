package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.itests.fuzz.Target;
import java.util.List;

/** A cluster's reply to a search. The bytes are also cut into words, as an index does. */
public final class SearchReplyTarget implements Target {
  private final Codec json = new JsonCodec();

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        """
        {"_scroll_id": "s", "_shards": {"failed": 0}, "_source": {"text": "ﬁn Łódź 東京 한국어"},
         "hits": {"hits": [{"_source": {"document": "a", "page": 1, "passage": 2}}]}}""");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    var cluster =
        new Cluster(
            "cluster",
            (method, path, body) ->
                completedFuture(HttpResponse.of(200).withBody("application/json", input)),
            () -> json,
            0);
    Class<?>[] refusals = {StreamException.class, CodecException.class};
    var index = new ClusterReader(cluster, "/docs");
    Target.refusing(index::model, refusals);
    Target.refusing(() -> index.allWords("a", 1), refusals);
    Target.refusing(() -> index.entries(List.of("a")), refusals);
    Target.refusing(() -> index.text("a"), refusals);
    Words.terms(new String(input, UTF_8));
  }
}
