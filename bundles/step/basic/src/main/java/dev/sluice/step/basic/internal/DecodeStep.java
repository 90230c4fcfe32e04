package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.kit.plugin.SafeStep;
import dev.sluice.kit.stream.Head;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** {@code decode}. */
@Component(service = Step.class)
public final class DecodeStep extends SafeStep {
  private static final Option<Charset> CHARSET =
      Option.of(
              "charset",
              "the encoding, such as windows-1252; detected unless given",
              DecodeStep::charset)
          .optional();

  public DecodeStep() {
    super(
        "decode",
        "Makes UTF-8 of text in any encoding",
        "sluice pipe old.txt decode:windows-1252 new.txt",
        CHARSET);
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(CHARSET);
  }

  @Override
  public Transform configure(Options options) {
    return options.find(CHARSET).map(DecodeStep::from).orElse(new Decoding()::decode);
  }

  private static Transform from(Charset stated) {
    return text ->
        Head.choose(
            text,
            TextForm.decoded(text.metadata()),
            TextForm::isClear,
            head -> Decoding.toUtf8(head, TextForm.of(head), stated));
  }

  private static Charset charset(String written) {
    String name = written.strip();
    return Stream.of(name, name.replace("-", ""), name.replaceFirst("(?i)^utf(\\d+)-?", "UTF-$1"))
        .filter(spelling -> spelling.matches("\\w[\\w.:+-]*") && Charset.isSupported(spelling))
        .map(Charset::forName)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "name an encoding, such as windows-1252, UTF-16LE or Shift_JIS"));
  }
}
