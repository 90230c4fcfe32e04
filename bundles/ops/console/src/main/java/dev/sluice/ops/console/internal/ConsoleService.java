package dev.sluice.ops.console.internal;

import static org.osgi.service.component.annotations.ReferencePolicy.DYNAMIC;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Starts the console's listener. */
@Component
public final class ConsoleService extends DescribedPlugin implements ServiceProvider {
  private static final Option<HostPort> LISTEN =
      Option.of("listen", "the address to serve on", HostPort::parse).orElse("127.0.0.1:8080");
  private static final Option<String> TOKEN =
      Option.text("token", "the bearer token for /api and the page").secret();
  private static final Option<Boolean> TLS =
      Option.flag("tls", "serve HTTPS on loopback too, as on any other address");
  private static final Option<Path> CERTIFICATE =
      Option.path("certificate", "a PEM certificate chain; default: the home's").optional();
  private static final Option<Path> KEY =
      Option.path("key", "its private key, in PKCS#8").optional();
  private static final int MAX_CONNECTIONS = 256;

  private final HttpTransport http;
  private final Gateway gateway;
  private final Home home;
  private final Counters counters;
  private final Spooler spooler;

  @Reference(target = "(" + Codec.FORMAT + "=json)", policy = DYNAMIC, policyOption = GREEDY)
  volatile @Nullable Codec json;

  @Reference(policy = DYNAMIC, policyOption = GREEDY, cardinality = ReferenceCardinality.OPTIONAL)
  volatile @Nullable CertificateAuthority authority;

  @Activate
  public ConsoleService(
      @Reference(policyOption = ReferencePolicyOption.GREEDY) HttpTransport http,
      @Reference Gateway gateway,
      @Reference Home home,
      @Reference Counters counters,
      @Reference Spooler spooler) {
    super(
        "console",
        "Health, metrics, a JSON API and a web page",
        "console: {listen: \"127.0.0.1:8080\", token: \"${CONSOLE_TOKEN}\"}",
        LISTEN,
        TOKEN,
        TLS,
        CERTIFICATE,
        KEY);
    this.http = http;
    this.gateway = gateway;
    this.home = home;
    this.counters = counters;
    this.spooler = spooler;
  }

  @Override
  public void check(Options options) {
    if (!options.get(TOKEN).matches("[!-~]+")) {
      throw new ConfigurationException("token must be printable ASCII without spaces", TOKEN.key());
    }
    options.requireTogether(CERTIFICATE, KEY);
    options.requireReadable(List.of(CERTIFICATE, KEY));
  }

  @Override
  public Service start(Options options) throws IOException {
    HostPort address = options.get(LISTEN);
    ServerSettings settings =
        ServerSettings.plain()
            .withLimits(Duration.ofSeconds(30), MAX_CONNECTIONS)
            .counting(counters, "console.refused");
    if (options.get(TLS)
        || options.find(KEY).isPresent()
        || !address.resolve().getAddress().isLoopbackAddress()) {
      settings = settings.withTls(identity(options));
    }
    var api = new Api(gateway, counters, () -> Codec.required(json, "json"), options.get(TOKEN));
    HttpTransport.Listener listener =
        http.listen(
            address, settings, new Console(gateway, api, new Metrics(gateway, counters, spooler)));
    return new Service() {
      @Override
      public String address() {
        return listener.address().toString();
      }

      @Override
      public void close() {
        listener.close();
      }
    };
  }

  private TlsIdentity identity(Options options) throws IOException {
    if (options.find(KEY).isPresent()) {
      return new TlsIdentity(options.get(CERTIFICATE), options.get(CERTIFICATE), options.get(KEY));
    }
    CertificateAuthority present = authority;
    return present == null ? TlsIdentity.in(home.keys()) : present.identity(home.keys());
  }
}
