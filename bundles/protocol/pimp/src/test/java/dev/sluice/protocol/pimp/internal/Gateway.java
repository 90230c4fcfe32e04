package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.Client;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.api.parallel.ResourceLock;

/** The bundle's components, wired by hand to the real transport, codec and store. */
@Execution(ExecutionMode.CONCURRENT)
@ResourceLock("pimp")
abstract class Gateway {
  static final String TOKEN = "the-token";
  static final String METADATA =
      "{\"contentType\":\"text/plain\",\"contentEncoding\":\"identity\"}";

  @TempDir Path folder;
  final Http http = new Http();
  final Counters counters = new Counters();
  final Job job = Job.random();
  final List<Service> running = new ArrayList<>();
  Platform platform;
  Wire wire;
  PimpService provider;
  PimpConnector connector;
  TlsIdentity identity;
  HttpHandler network;
  String address;
  String scheme = "https://";

  record Answer(int status, String body, HttpResponse head) {}

  @BeforeEach
  void wireUp() throws IOException {
    var home = new Home(folder);
    var services = new Services(http, counters);
    services.json = new JsonCodec();
    services.providers = List.of(new JdkCrypto());
    var routes = new Routes();
    platform = services.platform();
    wire = platform.wire();
    provider = new PimpService(services, routes, home, new PrivateAuthority());
    provider.stores = List.of(new SqliteStores(home));
    connector = new PimpConnector(services, routes, home);
    identity = new PrivateAuthority().identity(home.keys());
    network =
        http.client(
            new ClientSettings(List.of(identity.authority()), false, Duration.ofSeconds(30)));
  }

  @AfterEach
  void stop() {
    running.forEach(Service::close);
    running.clear();
  }

  /** Starts a service, with options written as a query. */
  void start(String query) throws IOException {
    var written = new HashMap<>(Map.of("listen", "127.0.0.1:0", "token", TOKEN));
    written.putAll(Endpoint.parse("pimp:?" + query, folder).query());
    Service service = provider.start(Options.parse(provider.options(), written, folder));
    running.add(service);
    address = service.address();
    scheme = query.contains("tls=false") ? "http://" : "https://";
  }

  Options options(String query) {
    return Options.parse(
        connector.options(), Endpoint.parse("pimp:?" + query, folder).query(), folder);
  }

  Source source(String text) throws IOException {
    Endpoint endpoint = Endpoint.parse(text, folder);
    return connector.source(
        endpoint,
        Options.parse(connector.options(), endpoint.query(), folder),
        Source.Mode.CONTINUOUS);
  }

  Sink sink(String text) throws IOException {
    Endpoint endpoint = Endpoint.parse(text, folder);
    return connector.sink(
        endpoint, Options.parse(connector.options(), endpoint.query(), folder), Sink.Mode.MANY);
  }

  Client client(HttpHandler through, String query) {
    return new Client(
        through, through, wire, URI.create(scheme + address), options(query), Optional.of(TOKEN));
  }

  HttpRequest request(String method, String path, String bearer, String body) {
    HttpRequest request =
        HttpRequest.of(method, URI.create(scheme + address + path))
            .withBody(Wire.JSON, body.getBytes(UTF_8));
    return bearer.isEmpty() ? request : request.withHeader("Authorization", "Bearer " + bearer);
  }

  Answer call(HttpRequest request) {
    HttpResponse response = network.handle(request).join();
    return new Answer(
        response.status(), new String(response.bytes(64 << 20).join(), UTF_8), response);
  }

  Answer create(Job created, String moreMembers) {
    return call(
        request(
            "PUT",
            "/pimp/" + created.id(),
            TOKEN,
            "{\"writeKey\":\"" + created.writeKey() + "\"" + moreMembers + "}"));
  }

  Answer poll(String query) {
    return call(request("GET", "/pimp/" + job.id() + query, "", ""));
  }

  Answer post(String key, String body) {
    return call(request("POST", "/pimp/" + job.id() + "/chunks", key, body));
  }

  Answer write(Envelope... chunks) {
    return post(job.writeKey(), batch(List.of(chunks)));
  }

  String batch(List<Envelope> chunks) {
    return chunks.stream()
        .map(chunk -> new String(wire.encode(chunk), UTF_8))
        .collect(Collectors.joining(",", "{\"chunks\":[", "]}"));
  }

  List<Envelope> chunks(String body) {
    return JsonSlicer.chunks(8 << 20).feed(ByteBuffer.wrap(body.getBytes(UTF_8))).stream()
        .map(json -> wire.envelope(job.id(), json))
        .toList();
  }

  List<Envelope> stored() {
    return chunks(poll("").body());
  }

  Envelope chunk(int index, String value) {
    return new Envelope(job.id(), index, value, false, null, 1);
  }

  Envelope last(int index, String value) {
    return new Envelope(job.id(), index, value, true, null, 1);
  }

  Envelope error(int index, String message) {
    return new Envelope(job.id(), index, "", true, message, 1);
  }

  static byte[] read(ByteStream stream) {
    return ByteStreams.readAll(stream, 64 << 20).join();
  }

  static ByteBuffer bytes(String text) {
    return ByteBuffer.wrap(text.getBytes(UTF_8));
  }
}
