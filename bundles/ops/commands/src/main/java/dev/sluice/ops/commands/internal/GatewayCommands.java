package dev.sluice.ops.commands.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.gateway.Status;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.felix.service.command.Descriptor;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * The Gogo commands of the scope {@code sluice}. Gogo leads {@code System.out} to the caller,
 * whereas Karaf shows a result only to a terminal.
 */
@Component(
    service = GatewayCommands.class,
    property = {
      "osgi.command.scope=sluice",
      "osgi.command.function=status",
      "osgi.command.function=json",
      "osgi.command.function=services",
      "osgi.command.function=routes",
      "osgi.command.function=streams",
      "osgi.command.function=plugins",
      "osgi.command.function=failures",
      "osgi.command.function=cancel"
    })
public final class GatewayCommands {
  private static final Set<Outcome> STOPPED = Set.of(Outcome.FAILED, Outcome.CANCELLED);
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT);

  private final Gateway gateway;

  @Reference(
      target = "(" + Codec.FORMAT + "=json)",
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  private volatile @Nullable Codec codec;

  @Activate
  public GatewayCommands(@Reference Gateway gateway) {
    this.gateway = gateway;
  }

  @Descriptor("show everything about the gateway")
  public void status() {
    History.Page past = pastFailures();
    Status now = gateway.status();
    // What needs attention comes last, where it stays on the screen.
    Stream<String> tables =
        Stream.of(
                plugins(now),
                services(now),
                routes(now) + since(now),
                streams(now),
                queued(now),
                failures(now, past))
            .filter(table -> table.contains("\n"));
    Stream<String> warnings =
        Stream.concat(now.warnings().stream(), partial(now, past))
            .map(warning -> "Warning: " + Table.printable(warning));
    System.out.println(Stream.concat(tables, warnings).collect(Collectors.joining("\n\n")));
  }

  @Descriptor("show everything about the gateway, as JSON")
  public void json() {
    System.out.println(
        new String(
            Codec.required(codec, "json").encode("status", gateway.status().asFields()), UTF_8));
  }

  @Descriptor("list the services")
  public void services() {
    System.out.println(services(gateway.status()));
  }

  @Descriptor("list the routes, and what each waits for")
  public void routes() {
    System.out.println(routes(gateway.status()));
  }

  @Descriptor("list the streams under way")
  public void streams() {
    System.out.println(streams(gateway.status()));
  }

  @Descriptor("list the plug-ins, and which of them serve")
  public void plugins() {
    System.out.println(plugins(gateway.status()));
  }

  @Descriptor("list the latest streams that failed")
  public void failures() {
    System.out.println(failures(gateway.status(), pastFailures()));
  }

  @Descriptor("cancel a stream")
  public void cancel(@Descriptor("its number, as \"streams\" lists it") long stream) {
    if (!gateway.cancel(stream)) {
      throw new IllegalArgumentException("no stream " + stream + " is under way");
    }
    System.out.println("cancelled stream " + stream);
  }

  private static String services(Status status) {
    return Table.of(
        "SERVICE STATE ADDRESS REASON",
        status.services(),
        one ->
            List.of(
                one.name(),
                one.state().name().toLowerCase(Locale.ROOT),
                one.address(),
                one.reason()));
  }

  private static String routes(Status status) {
    return Table.of(
        "ROUTE STATE COMPLETED FAILED FROM STEPS TO REASON",
        status.routes(),
        one ->
            List.of(
                one.name(),
                one.state().name().toLowerCase(Locale.ROOT),
                one.completed(),
                one.failed(),
                one.from(),
                String.join(" ", one.steps()),
                String.join(", ", one.to()),
                one.reason()));
  }

  private static String since(Status status) {
    return status.routes().isEmpty()
        ? ""
        : "\nThe counts are since the start, at " + local(status.started());
  }

  private static String streams(Status status) {
    return Table.of(
        "STREAM ROUTE NAME AGE IN OUT PARTS",
        status.streams(),
        one ->
            List.of(
                one.id(),
                one.route(),
                one.metadata().name(),
                Duration.between(one.started(), Instant.now()).toSeconds() + "s",
                one.bytesIn(),
                one.bytesOut(),
                one.parts()));
  }

  private static Stream<String> partial(Status status, History.Page past) {
    String where = "; \"sluice history --failed\" names them";
    long earlier =
        past.counts().getOrDefault(Outcome.PARTIAL, 0L)
            - status.routes().stream().mapToLong(Status.RouteStatus::partial).sum();
    return Stream.concat(
        status.routes().stream()
            .filter(route -> route.partial() > 0)
            .map(
                route ->
                    "route \"%s\" let parts go from %d of its streams%s"
                        .formatted(route.name(), route.partial(), where)),
        earlier > 0
            ? Stream.of("parts are missing from " + earlier + " of the earlier streams" + where)
            : Stream.empty());
  }

  private static String queued(Status status) {
    long all = status.routes().stream().mapToLong(Status.RouteStatus::queued).sum();
    return Table.of(
            "QUEUED ROUTE ATTEMPTS REASON",
            status.queued(),
            one -> List.of(one.name(), one.route(), one.attempts(), one.reason()))
        + more(status.queued(), all);
  }

  private static String plugins(Status status) {
    return Table.of(
        "KIND PLUG-IN BUNDLE VERSION STATE",
        status.plugins(),
        one ->
            List.of(
                one.kind(),
                one.name(),
                one.bundle(),
                one.version(),
                one.serves() ? "serves" : "shadowed"));
  }

  private static String failures(Status status, History.Page past) {
    long all =
        Math.max(
            status.routes().stream().mapToLong(Status.RouteStatus::failed).sum(),
            STOPPED.stream().mapToLong(outcome -> past.counts().getOrDefault(outcome, 0L)).sum());
    return Table.of(
            "FAILED ROUTE NAME REASON",
            status.failures(),
            one ->
                List.of(
                    local(one.time()), one.route(), one.stream(), one.reason() + sequel(one, past)))
        + more(status.failures(), all);
  }

  private History.Page pastFailures() {
    try {
      return gateway.history(
          new History.Query("", STOPPED, Instant.EPOCH, Instant.MAX, Long.MAX_VALUE, 1000));
    } catch (IOException unreadable) {
      // The status has a warning for a history that is broken, and must not fail with it.
      return new History.Page(List.of(), false, Map.of());
    }
  }

  private static String sequel(Status.Failure failure, History.Page past) {
    return past.entries().stream()
        .filter(it -> it.route().equals(failure.route()) && it.name().equals(failure.stream()))
        .flatMap(it -> it.doneLater().stream())
        .filter(failure.time()::isBefore)
        .findFirst()
        .map(time -> "; this name went through later, at " + local(time))
        .orElse("");
  }

  private static String more(List<?> shown, long all) {
    return shown.isEmpty() || all <= shown.size() ? "" : "\nand " + (all - shown.size()) + " more";
  }

  private static String local(Instant time) {
    return TIME.format(time.atZone(ZoneId.systemDefault()));
  }
}
