package ${package};

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.BlockingStep;
import dev.sluice.api.step.Step;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Base64;
import org.osgi.service.component.annotations.Component;

/** The step {@code ${artifactId}}, which writes its input as Base64. */
@Component(service = Step.class)
public class MyStep extends BlockingStep {
  @Override
  public String name() {
    return "${artifactId}";
  }

  @Override
  public String summary() {
    return "Writes its input as Base64";
  }

  @Override
  public String example() {
    return "sluice pipe photo.jpg ${artifactId} photo.txt";
  }

  /** Workers may run it for their callers, since it touches nothing but the stream. */
  @Override
  public boolean isRemoteSafe() {
    return true;
  }

  @Override
  protected void transform(InputStream in, OutputStream out, Options options) throws IOException {
    try (OutputStream encoder = Base64.getEncoder().wrap(out)) {
      in.transferTo(encoder);
    }
  }
}
