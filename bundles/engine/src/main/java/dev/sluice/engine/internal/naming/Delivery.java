package dev.sluice.engine.internal.naming;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import java.util.concurrent.CompletableFuture;

/** The way into one sink for all that one transfer gives. */
public interface Delivery extends Sink {
  /** Called once the transfer has written all of its streams. */
  default CompletableFuture<Void> finish() {
    return completedFuture(null);
  }

  /** What the steps get as the metadata of a source's stream: it has an origin. */
  static Metadata entering(Metadata input) {
    return input.withoutAttribute(Origin.EARLIER).withAttribute(Origin.PATH, Origin.path(input));
  }

  /** A sink that does not keep by name gets an origin only if the source gave one. */
  static Delivery to(Sink sink, Metadata input, NameOwner transfer, boolean namesByOrigin) {
    if (sink instanceof GuardedSink guarded) {
      return guarded.begin(input, transfer, namesByOrigin);
    }
    return input.attributes().containsKey(Origin.PATH)
        ? sink::write
        : stream ->
            sink.write(new Restamped(stream, result -> result.withoutAttribute(Origin.PATH)));
  }
}
