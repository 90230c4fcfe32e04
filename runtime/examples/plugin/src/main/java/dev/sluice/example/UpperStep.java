package dev.sluice.example;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.BlockingStep;
import dev.sluice.api.step.Step;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.osgi.service.component.annotations.Component;

/** Turns ASCII letters into upper case, and leaves every other byte alone. */
@Component(service = Step.class)
public final class UpperStep extends BlockingStep {
  @Override
  public String name() {
    return "example-upper";
  }

  /** It touches nothing but the stream, so a worker may run it for any caller. */
  @Override
  public boolean isRemoteSafe() {
    return true;
  }

  @Override
  protected void transform(InputStream in, OutputStream out, Options options) throws IOException {
    var buffer = new byte[8192];
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      for (int i = 0; i < count; i++) {
        if (buffer[i] >= 'a' && buffer[i] <= 'z') {
          buffer[i] = (byte) (buffer[i] - 'a' + 'A');
        }
      }
      out.write(buffer, 0, count);
      out.flush();
    }
  }
}
