package dev.sluice.connector.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.RunHeaders;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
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
      Option.of(
              "end", "auto, or the data or name of a complete reply's last event", HttpStep::marker)
          .optional();
  private static final Option<Boolean> APPEND_PATH =
      Option.flag("append-path", "add the rest of a caller's path after /run/NAME to the URL");

  /** With no escape and no segment of dots alone, it cannot lead out of the URL. */
  private static final Pattern CONFINED = Pattern.compile("(/(?!\\.+(/|$))[\\w.~:@=,+-]+){0,32}/?");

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
        Remote.options(URL, END, APPEND_PATH));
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
    boolean appends = options.get(APPEND_PATH);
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
        String rest = appends ? Attribute.RUN_PATH.of(input.metadata()).orElse("") : "";
        if (!CONFINED.matcher(rest).matches()) {
          throw new UpstreamException(
              "the caller's path could lead out of the URL",
              "the path is not allowed",
              () ->
                  HttpResponse.of(400)
                      .withBody(
                          "application/json",
                          "{\"error\":\"the path is not allowed\"}".getBytes(UTF_8)));
        }
        HttpRequest plain =
            HttpRequest.of("POST", appended(remote.url(), rest)).withBody(type, input);
        for (Map.Entry<String, String> header : RunHeaders.of(input.metadata()).entrySet()) {
          plain = plain.withHeader(header.getKey(), header.getValue());
        }
        HttpRequest request = remote.sign(plain);
        return new Answer(
            Remote.server(remote.url()), input, Async.attempt(() -> client.handle(request)), end);
      };
    } catch (IOException e) {
      throw new ConfigurationException(StreamException.describe(e));
    }
  }

  private static URI appended(URI url, String rest) {
    String[] halves = url.toString().split("\\?", 2);
    return rest.isEmpty()
        ? url
        : URI.create(
            halves[0].replaceFirst("/+$", "") + rest + (halves.length == 2 ? "?" + halves[1] : ""));
  }

  private static String marker(String text) {
    if (text.isBlank() || text.length() > LastEvent.MAX_MARKER) {
      throw new IllegalArgumentException(
          "write up to " + LastEvent.MAX_MARKER + " characters, such as [DONE]");
    }
    return text.strip().equalsIgnoreCase(LastEvent.AUTO) ? LastEvent.AUTO : text.strip();
  }
}
