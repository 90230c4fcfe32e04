package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/** Finds the mails in a file of the format mbox. */
final class Mailbox {
  /** The line before each mail: a sender and a date. */
  static final String SEPARATOR = "From \\S+ +\\w{3},? +\\w+ +\\w+ [^\\n]*\\d\\d:\\d\\d[^\\n]*\\n";

  private static final Pattern LINE = Pattern.compile(SEPARATOR);
  private static final int MAX_LINE = 1000;

  private final Payload bytes;
  private final InputStream in;
  private final byte[] line = new byte[MAX_LINE];
  private long position;

  Mailbox(Payload bytes) throws IOException {
    this.bytes = bytes;
    this.in =
        new BufferedInputStream(ByteStreams.asInputStream(bytes.open(Metadata.named("mbox"))));
    isSeparator();
  }

  Optional<Payload> next() throws IOException {
    long start = position;
    long end = start;
    while (position < bytes.length() && !isSeparator()) {
      end = position;
    }
    return start == bytes.length()
        ? Optional.empty()
        : Optional.of(bytes.slice(start, end - start));
  }

  BlockingParts.Cursor messages(Entries entries) {
    var count = new AtomicLong();
    return () ->
        next()
            .map(
                mail ->
                    BlockingParts.Part.of(
                        entries
                            .attach(count.incrementAndGet() + ".eml")
                            .withContentType("message/rfc822"),
                        mail));
  }

  /** Reads a line. */
  private boolean isSeparator() throws IOException {
    int length = 0;
    for (int one = 0; one != '\n' && (one = in.read()) >= 0; position++) {
      if (length < MAX_LINE) {
        line[length++] = (byte) one;
      }
    }
    return line[0] == 'F' && LINE.matcher(new String(line, 0, length, ISO_8859_1)).matches();
  }
}
