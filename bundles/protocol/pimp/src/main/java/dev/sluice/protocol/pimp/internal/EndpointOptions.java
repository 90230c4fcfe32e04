package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.protocol.pimp.internal.client.ClientOptions;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;

/** The keys of an endpoint: a client's, and those that only a source or sink has. */
final class EndpointOptions {
  static final Option<String> KEY =
      ClientOptions.secret("key", "the write key of a job that exists");
  static final Option<URI> TRIGGER =
      Option.of("trigger", "a sender to start the job", Names::httpsOrLoopbackUrl).optional();
  static final Option<String> PAYLOAD =
      Option.text("payload", "a JSON object for that sender").orElse("{}");
  static final Option<Boolean> CANCEL = Option.flag("cancel", "erase the job if reading it fails");
  static final Option<String> FIELD =
      Option.text("field", "the text in a trigger's payload to route").optional();
  static final Option<Integer> MAX_JOBS =
      Option.integer("max-jobs", "the most triggers and runs under way", 1, 100_000).orElse("1024");

  static final List<Option<?>> ALL =
      Stream.<Option<?>>concat(
              ClientOptions.ALL.stream(), Stream.of(KEY, TRIGGER, PAYLOAD, CANCEL, FIELD, MAX_JOBS))
          .toList();

  private EndpointOptions() {}
}
