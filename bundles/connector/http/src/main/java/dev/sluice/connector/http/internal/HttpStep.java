package dev.sluice.connector.http.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * {@code http:URL}. A caller of a worker could reach any host with it, so it is not remote-safe.
 */
@Component
public final class HttpStep extends DescribedPlugin implements Step {
  private static final Option<String> URL = Option.text("url", "where to post the stream").secret();
  private static final Option<String> END =
      Option.of("end", "the data or name of a complete reply's last event", HttpStep::marker)
          .optional();
  private static final Pattern CONTENT_TYPE = Pattern.compile("[!-~][ -~]{0,254}");

  /** A model may think for minutes before its first token. */
  private static final Duration TIMEOUT = Duration.ofMinutes(10);

  private final HttpTransport http;

  @Activate
  public HttpStep(@Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http) {
    super(
        "http",
        "Posts the stream to a URL, and gives the reply",
        "sluice pipe question.json http:http://127.0.0.1:8000/ask,timeout=1m -",
        Remote.options(URL, END));
    this.http = http;
  }

  @Override
  public Optional<Option<?>> argument() {
    return Optional.of(URL);
  }

  @Override
  public Transform configure(Options options) {
    if (options.get(URL).startsWith("//")) {
      throw new ConfigurationException(
          "a URL follows the step's own name, as in http:http://HOST/PATH");
    }
    var remote = new Remote(options.get(URL), options, Remote::systemVariable);
    Optional<String> end = options.find(END);
    try {
      HttpHandler client = remote.client(http, TIMEOUT);
      return input -> {
        // The type may be a peer's text.
        String type =
            input
                .metadata()
                .contentType()
                .filter(CONTENT_TYPE.asMatchPredicate())
                .orElse("application/octet-stream");
        HttpRequest request =
            remote.sign(HttpRequest.of("POST", remote.url()).withBody(type, input));
        return new Answer(
            Remote.server(remote.url()), input, Async.attempt(() -> client.handle(request)), end);
      };
    } catch (IOException e) {
      throw new ConfigurationException(StreamException.describe(e));
    }
  }

  private static String marker(String text) {
    if (text.isBlank() || text.length() > LastEvent.MAX_MARKER) {
      throw new IllegalArgumentException(
          "write up to " + LastEvent.MAX_MARKER + " characters, such as [DONE]");
    }
    return text.strip();
  }
}
