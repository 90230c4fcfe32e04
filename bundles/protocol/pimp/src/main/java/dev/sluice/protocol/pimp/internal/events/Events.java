package dev.sluice.protocol.pimp.internal.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.events.EventParser;
import dev.sluice.kit.events.JsonLines;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * A job as server-sent events. They are numbered from 1, and chunks never change, so an id means
 * the same on every gateway. All is written anew from parsed fields, so the job's text forges
 * nothing.
 */
public final class Events implements Rendering {
  /** The id of the last event. */
  public static final String LAST_ID = "end";

  static final int MAX_EVENT = 1 << 20;

  /** After an empty line, some clients would parse an empty event. */
  static final byte[] COMMENT = ":\n".getBytes(UTF_8);

  private final Wire wire;
  private final long after;
  private final Text text = new Text();
  private final EventParser parser =
      new EventParser(
          MAX_EVENT,
          () -> {
            throw new StreamException("an event is longer than " + MAX_EVENT + " characters");
          });
  private final StringBuilder line = new StringBuilder();
  private long count;

  /** Leaves out the events up to the id {@code after}. */
  public Events(Wire wire, long after) {
    this.wire = wire;
    this.after = after;
  }

  @Override
  public void chunk(JobMetadata job, ByteBuffer bytes, ByteArrayOutputStream out) {
    if (job.gzip()) {
      throw new StreamException("the job is compressed, so it has no events; poll it");
    }
    text.decode(
        bytes,
        piece -> {
          if (JobMetadata.isEventStream(job.contentType())) {
            parser.feed(piece, event -> next(event, out));
          } else if (JsonLines.isType(job.contentType())) {
            takeLines(piece, out);
          } else if (!piece.isEmpty()) {
            next(new EventParser.Event("", Optional.of(piece)), out);
          }
        });
  }

  @Override
  public void comment(ByteArrayOutputStream out) {
    out.writeBytes(COMMENT);
  }

  @Override
  public boolean end(Ending ending, ByteArrayOutputStream out) {
    if (ending.equals(Ending.DONE)) {
      if (text.isWithinCharacter()) {
        return end(Ending.failed("the job ends within a character"), out);
      }
      takeLines("\n", out);
      // The stream is complete, so an event of whole lines needs no empty one after it.
      if (parser.openLine().isEmpty()) {
        parser.openEvent().ifPresent(event -> next(event, out));
      }
    }
    write(LAST_ID, ending.event(), ending.json(wire), out);
    return true;
  }

  /** Each JSON line is one event, wherever the chunks were cut. */
  private void takeLines(String piece, ByteArrayOutputStream out) {
    String[] lines = piece.split("\n", -1);
    for (int i = 0; i < lines.length; i++) {
      if (line.append(lines[i]).length() > MAX_EVENT) {
        throw new StreamException("an event is longer than " + MAX_EVENT + " characters");
      }
      if (i < lines.length - 1) {
        Optional.of(line.toString())
            .filter(whole -> !whole.isBlank())
            .ifPresent(whole -> next(new EventParser.Event("", Optional.of(whole)), out));
        line.setLength(0);
      }
    }
  }

  private void next(EventParser.Event event, ByteArrayOutputStream out) {
    if (event.data().isPresent() && ++count > after) {
      String name =
          Ending.EVENTS.contains(event.name().strip())
              ? "job-" + event.name().strip()
              : event.name();
      write(Long.toString(count), name, event.data().get(), out);
    }
  }

  private static void write(String id, String name, String data, ByteArrayOutputStream out) {
    // The id comes last: some clients keep it as soon as they see it, even if the event is then
    // cut.
    String event =
        (name.isEmpty() ? "" : "event: " + name + "\n")
            + "data: "
            + data.replace("\n", "\ndata: ")
            + "\nid: "
            + id
            + "\n\n";
    out.writeBytes(event.getBytes(UTF_8));
  }
}
