package dev.sluice.step.basic.internal;

import dev.sluice.api.step.Cuts;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Stored;
import dev.sluice.kit.log.Warnings;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Cuts after the ends of lines. Only the head of an input decides what those look like. */
record LineSplit(PartLimits limits) implements Split {
  private static final Warnings NOT_TEXT = new Warnings(LineSplit.class, "files that are no text");
  private static final int FIRST_PROBE = 512;

  @Override
  public Parts split(ByteStream input) {
    return new LazyParts(
        input, new Omissions(), () -> Head.of(input, TextForm::isClear).thenApply(this::cut));
  }

  @Override
  public Optional<Split> ofTheRest(Metadata whole, Stored input) {
    TextForm form = formOf(whole, input);
    return Optional.of(rest -> cut(rest, form));
  }

  @Override
  public Optional<Cuts> cuts(Metadata whole, Stored input) {
    if (limits.records() != PartLimits.NONE) {
      return Optional.empty();
    }
    TextForm form = formOf(whole, input);
    return form.wide().isPresent() || form.format().isPresent()
        ? Optional.empty()
        : Optional.of(
            start ->
                endOfLine(
                    input, start + Math.min(limits.size(), input.length() - start) - 1, form));
  }

  private Parts cut(Head text) {
    TextForm form = TextForm.of(text);
    form.format()
        .ifPresent(
            format ->
                NOT_TEXT.log(
                    Origin.path(text.metadata())
                        + " is cut into lines all the same, but "
                        + format.complaint()));
    return cut(text, form);
  }

  private Parts cut(ByteStream text, TextForm form) {
    Metadata whole = text.metadata();
    Metadata ofParts = form.wide().map(charset -> TextForm.label(whole, charset)).orElse(whole);
    return new Cutter(text, ofParts, limits, LineEnds.of(form));
  }

  private static TextForm formOf(Metadata whole, Stored input) {
    int count = (int) Math.min(Head.SAMPLE, input.length());
    ByteBuffer sample = count == 0 ? ByteBuffer.allocate(0) : input.read(0, count);
    return TextForm.of(Async.await(Head.of(Payload.of(sample).open(whole), TextForm::isClear)));
  }

  private static long endOfLine(Stored input, long from, TextForm form) {
    long position = from;
    for (int probe = FIRST_PROBE;
        position < input.length();
        probe = Math.min(4 * probe, ByteStream.CREDIT)) {
      ByteBuffer bytes = input.read(position, (int) Math.min(probe, input.length() - position));
      int found = Bytes.indexOf(bytes, form.lineEnd(), 0, bytes.limit());
      if (found < bytes.limit()) {
        return position + found + 1;
      }
      position += bytes.limit();
    }
    return position;
  }
}
