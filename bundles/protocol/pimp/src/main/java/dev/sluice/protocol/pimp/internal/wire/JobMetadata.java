package dev.sluice.protocol.pimp.internal.wire;

import dev.sluice.api.stream.Metadata;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The value of chunk 0.
 *
 * @param contentLength after decoding, and before decompression
 * @param name the stream's name, which is our extension
 * @param attributes the draft's {@code meta}, in the form that {@link Meta} gives it
 */
public record JobMetadata(
    String contentType,
    boolean base64,
    boolean gzip,
    @Nullable Long contentLength,
    @Nullable String name,
    Map<String, String> attributes) {

  /** Metadata without {@code meta}. */
  public JobMetadata(
      String contentType,
      boolean base64,
      boolean gzip,
      @Nullable Long contentLength,
      @Nullable String name) {
    this(contentType, base64, gzip, contentLength, name, Map.of());
  }

  /** For a job that ends before its stream has begun. */
  public static final JobMetadata UNKNOWN =
      new JobMetadata("application/octet-stream", true, false, null, null);

  private static final Pattern CONTENT_TYPE = Pattern.compile("[!-~][ -~]{0,254}");
  private static final Pattern JSON =
      Pattern.compile("(?i)application/([\\w.+-]+\\+)?json *(;.*)?");
  private static final Pattern CHARSET = Pattern.compile("(?i); *charset=\"?([\\w-]+)");

  /** Whether a text is fit to be a content type, and so a header. */
  public static boolean isContentType(String text) {
    return CONTENT_TYPE.matcher(text).matches();
  }

  /** Whether a content type promises UTF-8. A bare {@code text/plain} does not. */
  public static boolean promisesUtf8(String contentType) {
    Matcher charset = CHARSET.matcher(contentType);
    return charset.find()
        ? Stream.of("utf-8", "us-ascii").anyMatch(charset.group(1)::equalsIgnoreCase)
        : JSON.matcher(contentType).matches() || isEventStream(contentType);
  }

  /** Whether a content type is that of server-sent events. */
  public static boolean isEventStream(String contentType) {
    return contentType.split(";", 2)[0].strip().equalsIgnoreCase("text/event-stream");
  }

  /** The metadata of the stream that a consumer makes of the job. */
  public Metadata describe(UUID job) {
    Metadata metadata =
        Metadata.named(name == null ? Names.label(job) : name)
            .withContentType(contentType)
            .withAttributes(attributes);
    return contentLength == null || gzip ? metadata : metadata.withLength(contentLength);
  }
}
