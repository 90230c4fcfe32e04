package dev.sluice.step.documents.internal;

import static org.osgi.service.component.annotations.ReferenceCardinality.OPTIONAL;
import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Selection;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.plugin.SafeStep;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** {@code split:all}: every document inside a stream. What holds none passes as one part. */
@Component(service = Step.class, property = "sluice.uses=" + SplitAllStep.DECOMPRESS)
public final class SplitAllStep extends SafeStep {
  static final String DECOMPRESS = "(component.name=*.DecompressStep)";

  private final Spooler spooler;

  @Reference(target = DECOMPRESS, cardinality = OPTIONAL, policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Step decompress;

  @Activate
  public SplitAllStep(@Reference Spooler spooler) {
    super(
        "split:all",
        "Gives each document inside archives, compressed files, mail and PDFs",
        "sluice pipe inbox.mbox split:all,include=*.pdf invoices/",
        Entries.OPTIONS);
    this.spooler = spooler;
  }

  @Override
  public Split configure(Options options) {
    var selection = new Selection(options);
    return input ->
        new PartsOrWhole(
            input,
            head ->
                DocumentType.of(head).mayHoldOthers() || !selection.takes(head.metadata().name()),
            container ->
                new BlockingParts(
                    container, () -> new Unpacking(container, options, spooler, this::decompress)),
            whole -> Attribute.UNCUT.set(Attribute.UNPACKED.set(whole, true), true));
  }

  private ByteStream decompress(ByteStream packed) {
    Step step = decompress;
    if (step == null) {
      throw new StreamException("it is compressed, and the step decompress is not installed");
    }
    Options none = Options.parse(step.options(), Map.of(), Path.of(""));
    return ((Transform) step.configure(none)).apply(packed);
  }
}
