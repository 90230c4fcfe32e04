package dev.sluice.engine.internal.resume;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.engine.internal.flow.Mark;
import dev.sluice.engine.internal.flow.Report;
import dev.sluice.engine.internal.naming.NameTable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record of a journal: where one stream stands, and what has happened since the record before.
 */
final class Checkpoint {
  /** The stream's {@link Stored#location}. */
  final String stream;

  final String version;

  /** Whether the stream starts here, so that earlier records of it are void. */
  final boolean first;

  final List<NameTable.Given> names = new ArrayList<>();
  Report report = new Report();
  Mark mark = Mark.START;

  /** The length of the {@link KeptResults}, where the split has a join. */
  long kept;

  /** The stretch of the {@link KeptRejects} that counts. Only a stream that has some writes it. */
  long rejectsFrom;

  long rejectsTo;

  /** What the join was told that its parts are. */
  @Nullable Metadata whole;

  /** Whether the stream is committed. Then what is missing or left out is listed in full. */
  boolean done;

  Checkpoint(String stream, String version, boolean first) {
    this.stream = stream;
    this.version = version;
    this.first = first;
  }

  /** Adds the next record of the same stream, and gives the sum. */
  Checkpoint then(Checkpoint next) {
    if (next.first) {
      return next;
    }
    report = next.done ? next.report : report.add("", next.report);
    names.addAll(next.names);
    mark = next.mark;
    kept = next.kept;
    rejectsFrom = next.rejectsFrom;
    rejectsTo = next.rejectsTo;
    whole = next.whole == null ? whole : next.whole;
    done = next.done;
    return this;
  }

  void writeTo(DataOutputStream out) throws IOException {
    Texts.write(out, stream, version);
    out.writeBoolean(first);
    out.writeBoolean(done);
    for (long number :
        List.of(
            mark.parts(), mark.failed(), mark.position(), kept, mark.written(), mark.refused())) {
      out.writeLong(number);
    }
    out.writeBoolean(whole != null);
    if (whole != null) {
      Texts.write(out, whole);
    }
    List<String> missing = report.missing();
    List<Omission> omissions = report.omissions();
    out.writeInt(missing.size());
    Texts.write(out, missing.toArray(String[]::new));
    out.writeInt(omissions.size());
    for (Omission omission : omissions) {
      Texts.write(out, omission.kind(), omission.name());
      out.writeLong(omission.count());
    }
    out.writeInt(names.size());
    for (NameTable.Given committed : names) {
      Texts.write(out, committed.wanted(), committed.origin());
      out.writeLong(committed.place().page());
      out.writeLong(committed.place().passage());
      Texts.write(out, committed.name());
    }
    if (rejectsTo > 0) {
      out.writeLong(rejectsFrom);
      out.writeLong(rejectsTo);
    }
  }

  static Checkpoint readFrom(DataInputStream in) throws IOException {
    var read = new Checkpoint(Texts.read(in), Texts.read(in), in.readBoolean());
    read.done = in.readBoolean();
    long parts = in.readLong();
    long failed = in.readLong();
    long position = in.readLong();
    read.kept = in.readLong();
    read.mark = new Mark(parts, failed, position, in.readLong(), in.readLong());
    read.whole = in.readBoolean() ? Texts.readMetadata(in) : null;
    for (int left = in.readInt(); left > 0; left--) {
      read.report.missing(Texts.read(in));
    }
    for (int left = in.readInt(); left > 0; left--) {
      read.report.omitted(new Omission(Texts.read(in), Texts.read(in), in.readLong()));
    }
    for (int left = in.readInt(); left > 0; left--) {
      read.names.add(
          new NameTable.Given(
              Texts.read(in),
              Texts.read(in),
              new Origin.Place(in.readLong(), in.readLong()),
              Texts.read(in)));
    }
    if (in.available() > 0) {
      read.rejectsFrom = in.readLong();
      read.rejectsTo = in.readLong();
    }
    return read;
  }
}
