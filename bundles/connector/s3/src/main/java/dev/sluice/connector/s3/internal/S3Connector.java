package dev.sluice.connector.s3.internal;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Reach;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.kit.plugin.DescribedPlugin;
import java.net.URI;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.EnvironmentVariableCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** {@code s3://BUCKET/KEY}, or {@code s3://BUCKET/PREFIX/} for many objects. */
@Component
public final class S3Connector extends DescribedPlugin implements Connector {
  /** S3 takes no smaller part but the last. */
  private static final long MIN_PART = 5 << 20;

  private static final long MAX_PART = 1 << 30;
  private static final Option<URI> SERVER =
      Option.of("endpoint", "the URL of a server other than Amazon's", S3Connector::server)
          .optional();
  private static final Option<String> REGION =
      Option.text("region", "the bucket's region; default: AWS_REGION, else us-east-1").optional();
  private static final Option<Credentials> CREDENTIALS =
      Option.choice("credentials", "where the keys come from", Credentials.class)
          .orElse("environment");
  private static final Option<Long> PART_SIZE =
      Option.size("part-size", "the size of each of up to 10,000 parts").orElse("8MiB");

  private enum Credentials {
    ENVIRONMENT,
    /** The SDK's whole chain, which ends by asking the machine's metadata service. */
    SDK
  }

  private final Spooler spooler;

  @Activate
  public S3Connector(@Reference Spooler spooler) {
    super(
        "s3",
        "An object in S3, or all the objects under a prefix",
        "sluice pipe big.log split:lines gzip join 's3://backups/big.log.gz?region=eu-west-1'",
        SERVER,
        REGION,
        CREDENTIALS,
        PART_SIZE);
    this.spooler = spooler;
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    return true;
  }

  @Override
  public void check(Endpoint endpoint, Options options) {
    if (!endpoint.authority().orElse("").matches("[\\w.-]{3,63}")) {
      throw new ConfigurationException(
          endpoint + " is not of the form s3://BUCKET/KEY; a server goes in ?endpoint=URL");
    }
    if (options.get(PART_SIZE) < MIN_PART || options.get(PART_SIZE) > MAX_PART) {
      throw new ConfigurationException("part-size lies between 5MiB and 1GiB", PART_SIZE.key());
    }
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) {
    return new ObjectSource(bucket(endpoint, options), key(endpoint));
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) {
    String key = key(endpoint);
    String target = mode == Sink.Mode.MANY && !Bucket.isPrefix(key) ? key + "/" : key;
    var objects =
        new ObjectSink(
            bucket(endpoint, options), target, options.get(PART_SIZE).intValue(), spooler);
    return Bucket.isPrefix(target) ? new PrefixSink(objects) : objects;
  }

  @Override
  public Reach reach(Endpoint endpoint, Options options) {
    String key = key(endpoint);
    return new PrefixReach(bucket(endpoint, options), Bucket.isPrefix(key) ? key : key + "/");
  }

  private static String key(Endpoint endpoint) {
    return endpoint.path().replaceFirst("^/", "");
  }

  private static Bucket bucket(Endpoint endpoint, Options options) {
    boolean chain = options.get(CREDENTIALS) == Credentials.SDK;
    if (!chain && System.getenv("AWS_ACCESS_KEY_ID") == null) {
      throw new ConfigurationException(
          endpoint + " needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or credentials=sdk");
    }
    AwsCredentialsProvider keys =
        chain ? new SdkChain() : EnvironmentVariableCredentialsProvider.create();
    var client =
        S3Client.builder()
            .httpClientBuilder(UrlConnectionHttpClient.builder())
            .credentialsProvider(keys)
            .region(
                Region.of(
                    options
                        .find(REGION)
                        .orElse(System.getenv().getOrDefault("AWS_REGION", "us-east-1"))))
            // Many compatible servers lack Amazon's newer checksums. All of them check Content-MD5.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    options.find(SERVER).ifPresent(server -> client.endpointOverride(server).forcePathStyle(true));
    return new Bucket(client.build(), endpoint.authority().orElseThrow());
  }

  private static URI server(String text) {
    URI server = URI.create(text);
    if (!text.matches("(?i)https?://[^/@]+/?")
        || server.getHost() == null
        || (server.getScheme().equalsIgnoreCase("http")
            && !new HostPort(server.getHost(), 0).isLoopback())) {
      throw new IllegalArgumentException("write https://HOST[:PORT]; plain http is for loopback");
    }
    return server;
  }
}
