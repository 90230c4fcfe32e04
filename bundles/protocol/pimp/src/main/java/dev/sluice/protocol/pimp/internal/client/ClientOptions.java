package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.buffer.BufferOptions;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The keys of a sender and a consumer. */
public final class ClientOptions {
  /** How to write data into values. */
  public enum Encoding {
    /** Identity where the content type promises UTF-8, and otherwise Base64. */
    AUTO,
    IDENTITY,
    BASE64
  }

  /** What to do to the payload before it is cut. */
  public enum Compression {
    NONE,
    GZIP
  }

  static final Option<String> READ_KEY = secret("read-key", "a key that polls must bear");
  public static final Option<String> TOKEN = secret("token", "the buffer's token, to create jobs");
  static final Option<String> TRIGGER_TOKEN = secret("trigger-token", "the sender's token");
  static final Option<Path> CA = Option.path("ca", "the only certificates to trust").optional();
  static final Option<String> TYPE =
      Option.of("type", "the content type to send", ClientOptions::contentType).optional();
  static final Option<Encoding> ENCODING =
      Option.choice("encoding", "how data is written into values", Encoding.class).orElse("auto");
  static final Option<Compression> COMPRESSION =
      Option.choice("compression", "how the payload is compressed", Compression.class)
          .orElse("none");
  static final Option<Integer> TTL = BufferOptions.TTL.optional();
  static final Option<BufferOptions.TtlFrom> TTL_FROM = BufferOptions.TTL_FROM.optional();
  public static final Option<String> META =
      Option.text("meta", "a JSON object to add to a job's meta").optional();
  static final Option<Long> JOB_BYTES = BufferOptions.JOB_BYTES.optional();
  static final Option<Integer> JOB_CHUNKS = BufferOptions.JOB_CHUNKS.optional();
  static final Option<Integer> BATCH =
      Option.integer("sender.maxChunksPerBatch", "chunks that fill a batch", 1, 1000).orElse("10");
  static final Option<Integer> CHUNK_BYTES =
      Option.integer("sender.maxChunkBytes", "the longest value", 4, Envelope.MAX_VALUE_BYTES)
          .orElse(String.valueOf(Envelope.MAX_VALUE_BYTES));
  static final Option<Integer> FLUSH =
      millis("sender.flushIntervalMs", "the longest wait to fill a batch", 0, 250);
  static final Option<Integer> HEARTBEAT =
      millis("sender.heartbeatMs", "the silence before an empty chunk", 1, 10_000);
  static final Option<Integer> RETRY =
      millis("sender.retryTimeoutMs", "how long to retry a request", 0, 30_000);
  static final Option<Integer> POLL =
      millis("consumer.pollIntervalMs", "the pause between polls", 1, 500);
  static final Option<Integer> MAX_POLL =
      millis("consumer.maxPollIntervalMs", "the longest pause", 1, 5000);
  static final Option<Integer> STALL =
      millis("consumer.stallTimeoutMs", "the longest wait for a chunk", 1, 30_000);
  static final Option<Integer> WAIT =
      Option.integer("consumer.waitMs", "how long the buffer may hold a poll", 0, 25_000)
          .orElse("0");
  static final Option<Long> INFLATED =
      Option.size("consumer.maxInflatedBytes", "the most that gzip may inflate to").orElse("1GiB");

  public static final List<Option<?>> ALL =
      List.of(
          TOKEN,
          READ_KEY,
          TRIGGER_TOKEN,
          CA,
          TYPE,
          ENCODING,
          COMPRESSION,
          META,
          BufferOptions.TLS,
          TTL,
          TTL_FROM,
          JOB_BYTES,
          JOB_CHUNKS,
          BATCH,
          CHUNK_BYTES,
          FLUSH,
          HEARTBEAT,
          RETRY,
          POLL,
          MAX_POLL,
          STALL,
          WAIT,
          INFLATED);

  private ClientOptions() {}

  /** Refuses options that contradict each other. */
  public static void check(Options options) {
    if (options.get(COMPRESSION) == Compression.GZIP
        && options.get(ENCODING) == Encoding.IDENTITY) {
      throw new ConfigurationException(
          "gzip is not text, so it needs encoding=base64", ENCODING.key());
    }
  }

  /** The body of the {@code PUT} that creates a job under these options. */
  public static Fields terms(Job job, Options options) {
    return new Fields()
        .put("writeKey", job.writeKey())
        .put("readKey", options.find(READ_KEY).orElse(null))
        .put("ttlMs", options.find(TTL).orElse(null))
        .put(
            "ttlFrom",
            options.find(TTL_FROM).map(from -> from.name().toLowerCase(Locale.ROOT)).orElse(null))
        .put("maxBytes", options.find(JOB_BYTES).orElse(null))
        .put("maxChunks", options.find(JOB_CHUNKS).orElse(null));
  }

  /** A URL that keys may go to. Plain HTTP needs {@code tls=false}, and loopback. */
  public static URI url(URI url, Options options) {
    return options.get(BufferOptions.TLS)
        ? Names.httpsUrl(url.toString())
        : Names.httpsOrLoopbackUrl(url.toString());
  }

  /** A token or key that may be absent. */
  public static Option<String> secret(String key, String help) {
    return Option.of(key, help, Names::secret).optional().secret();
  }

  private static Option<Integer> millis(String key, String help, int least, int fallback) {
    return Option.integer(key, help, least, BufferOptions.MAX_TTL_MS)
        .orElse(String.valueOf(fallback));
  }

  private static String contentType(String text) {
    if (!JobMetadata.isContentType(text) || !text.contains("/")) {
      throw new IllegalArgumentException("write a MIME type, such as text/plain;charset=utf-8");
    }
    return text;
  }
}
