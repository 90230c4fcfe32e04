package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.kit.events.JsonLines;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/**
 * A job's own bytes. Those of an event stream or of JSON lines go out in whole events or lines, so
 * that a comment or an error can stand between them.
 */
public final class Verbatim implements Rendering {
  private final Wire wire;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private boolean begun;
  private boolean events;
  private boolean lines;
  private boolean betweenEvents = true;
  private boolean sentWholeEvents = true;
  private byte last = '\n';

  public Verbatim(Wire wire) {
    this.wire = wire;
  }

  @Override
  public void chunk(JobMetadata job, ByteBuffer chunk, ByteArrayOutputStream out) {
    byte[] bytes = ByteStreams.toArray(chunk);
    if (!begun) {
      begun = true;
      events = !job.gzip() && JobMetadata.isEventStream(job.contentType());
      lines = !job.gzip() && JsonLines.isType(job.contentType());
    }
    int whole =
        events
            ? endOfLastEvent(bytes)
            : lines ? new String(bytes, ISO_8859_1).lastIndexOf('\n') + 1 : bytes.length;
    if (whole > 0) {
      release(out);
      out.write(bytes, 0, whole);
      sentWholeEvents = true;
    }
    held.write(bytes, whole, bytes.length - whole);
    if (held.size() > Events.MAX_EVENT) {
      release(out);
      sentWholeEvents = false;
    }
  }

  @Override
  public void comment(ByteArrayOutputStream out) {
    if (events && sentWholeEvents) {
      out.writeBytes(Events.COMMENT);
    }
  }

  @Override
  public boolean end(Ending ending, ByteArrayOutputStream out) {
    if (ending.equals(Ending.DONE)) {
      release(out);
      return true;
    }
    if (events && sentWholeEvents) {
      // A proxy may hide the cut that follows, but not this.
      out.writeBytes(("event: error\ndata: " + ending.json(wire) + "\n\n").getBytes(UTF_8));
    } else if (lines && sentWholeEvents) {
      out.writeBytes(
          wire.encode(new Fields().put("error", ending.reason().orElse(ending.event()))));
      out.write('\n');
    }
    return false;
  }

  private int endOfLastEvent(byte[] bytes) {
    int end = 0;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] != '\n' || last != '\r') {
        betweenEvents = isLineEnd(bytes[i]) && isLineEnd(last);
      }
      last = bytes[i];
      end = betweenEvents ? i + 1 : end;
    }
    return end;
  }

  private static boolean isLineEnd(byte b) {
    return b == '\n' || b == '\r';
  }

  private void release(ByteArrayOutputStream out) {
    out.writeBytes(held.toByteArray());
    held.reset();
  }
}
