package dev.sluice.step.basic.internal;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats that hide their text, or have none, known by their first bytes. */
enum Format {
  GZIP("gzip data", "decompress", "\037\213\010"),
  ZSTD("zstd data", "decompress", "\\(\265/\375"),
  XZ("xz data", "decompress", "\3757zXZ\0"),
  BZIP2("bzip2 data", "decompress", "BZh[1-9]1AY&SY"),
  ZIP("a zip archive or an office document", "split:zip or text", "PK\003\004"),
  PDF("a PDF", "text", "%PDF-\\d"),
  LZ4("lz4 data", "", "\004\"M\030"),
  SEVEN_ZIP("a 7z archive", "", "7z\274\257'\034"),
  RAR("a rar archive", "", "Rar!\032\007"),
  OLE("an old office document", "", "\320\317\021\340"),
  PARQUET("a Parquet file", "", "PAR1\025"),
  PNG("a PNG image", "", "\211PNG\r\n"),
  JPEG("a JPEG image", "", "\377\330\377"),
  GIF("a GIF image", "", "GIF8[79]a");

  private static final Pattern ANY =
      Pattern.compile(
          Stream.of(values())
              .map(format -> "(" + format.signature + ")")
              .collect(Collectors.joining("|")));

  private final String description;
  private final String remedy;
  private final String signature;

  Format(String description, String remedy, String signature) {
    this.description = description;
    this.remedy = remedy;
    this.signature = signature;
  }

  /** The format of bytes that start so, each byte being one character. */
  @SuppressWarnings("EnumOrdinal") // The pattern has a group for each, in their order.
  static Optional<Format> of(String start) {
    Matcher found = ANY.matcher(start);
    return found.lookingAt()
        ? Stream.of(values()).filter(format -> found.start(format.ordinal() + 1) >= 0).findFirst()
        : Optional.empty();
  }

  /** Why a step that reads text cannot read it, and what to do. */
  String complaint() {
    return "it is "
        + description
        + ", not text"
        + (remedy.isEmpty() ? "" : "; put " + remedy + " first");
  }
}
