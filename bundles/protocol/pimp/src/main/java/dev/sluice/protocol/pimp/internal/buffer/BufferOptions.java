package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.time.Duration;
import java.util.List;

/** The keys of a buffer. */
public final class BufferOptions {
  /** Stands for this buffer among the {@link #WRITE_ORIGINS}. */
  public static final String SELF = "self";

  /** What a job's TTL counts from. */
  public enum TtlFrom {
    CREATION,
    END
  }

  public static final int MAX_TTL_MS = 7 * 24 * 3_600_000;
  public static final int MAX_CHUNKS = 500_000;

  public static final Option<HostPort> LISTEN =
      Option.of("listen", "the address to serve on", HostPort::parse).orElse("127.0.0.1:8443");
  public static final Option<Boolean> TLS =
      Option.flag("tls", "whether to use HTTPS; only loopback may do without").orElse("true");
  public static final Option<String> TOKEN =
      Option.of("token", "the bearer token that creates jobs and triggers routes", Names::secret)
          .secret();
  public static final Option<String> JWT_KEY =
      Option.of("jwt-key", "an HS256 secret that signs write keys", BufferOptions::jwtKey)
          .optional()
          .secret();
  public static final Option<List<String>> WRITE_ORIGINS =
      Option.list(
          "write-origins", "where a trigger's writeUrl may point", BufferOptions::writeOrigin);
  public static final Option<List<String>> CORS_ORIGINS =
      Option.list("cors-origins", "the origins of pages that may call", Names::origin);
  public static final Option<Integer> TTL =
      Option.integer("job.ttlMs", "how long a job lives", 1, MAX_TTL_MS).orElse("300000");
  public static final Option<TtlFrom> TTL_FROM =
      Option.choice("job.ttlFrom", "what a job's TTL counts from", TtlFrom.class)
          .orElse("creation");
  public static final Option<Long> JOB_BYTES =
      Option.size("job.maxBytes", "the largest payload of a job").orElse("50MiB");
  public static final Option<Integer> JOB_CHUNKS =
      Option.integer("job.maxChunks", "the most chunks in a job", 2, MAX_CHUNKS).orElse("100000");
  public static final Option<Long> QUOTA =
      Option.size("quota", "the most that all jobs may take in the store").orElse("2GiB");
  public static final Option<Long> MAX_BODY =
      Option.size("max-body", "the largest body of a write, trigger or run").orElse("16MiB");
  public static final Option<Integer> MAX_CONNECTIONS =
      Option.integer("max-connections", "the most open connections", 1, 1_000_000).orElse("4096");
  public static final Option<Duration> TIMEOUT =
      Option.period("timeout", "how long a client may be slow").orElse("30s");
  public static final Option<Duration> IDLE =
      Option.period("idle-timeout", "how long a connection may wait for its next request")
          .orElse("75s");
  static final Option<Duration> COMMENTS =
      Option.period("comment-interval", "the silence after which events get a comment")
          .orElse("10s");

  public static final List<Option<?>> ALL =
      List.of(
          LISTEN,
          TLS,
          TOKEN,
          JWT_KEY,
          WRITE_ORIGINS,
          CORS_ORIGINS,
          TTL,
          TTL_FROM,
          JOB_BYTES,
          JOB_CHUNKS,
          QUOTA,
          MAX_BODY,
          MAX_CONNECTIONS,
          TIMEOUT,
          IDLE,
          COMMENTS);

  private BufferOptions() {}

  private static String jwtKey(String text) {
    if (text.length() < 32) {
      throw new IllegalArgumentException("HS256 needs 32 characters at least");
    }
    return text;
  }

  private static String writeOrigin(String text) {
    return text.equalsIgnoreCase(SELF) ? SELF : Names.origin(Names.httpsUrl(text).toString());
  }
}
