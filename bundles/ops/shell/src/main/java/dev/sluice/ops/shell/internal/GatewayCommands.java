package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.gateway.Gateway;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.felix.service.command.Descriptor;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** The Gogo commands of the scope {@code sluice}. */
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
  public String status() {
    Stream<String> tables =
        Stream.of(services(), routes(), streams(), failures(), plugins())
            .filter(table -> table.contains("\n"));
    Stream<String> warnings =
        gateway.status().warnings().stream().map(warning -> "Warning: " + Table.printable(warning));
    return Stream.concat(warnings, tables).collect(Collectors.joining("\n\n"));
  }

  @Descriptor("show everything about the gateway, as JSON")
  public String json() {
    return new String(
        Codec.required(codec, "json").encode("status", gateway.status().asFields()), UTF_8);
  }

  @Descriptor("list the services")
  public String services() {
    return Table.of(
        "SERVICE STATE ADDRESS REASON",
        gateway.status().services(),
        one ->
            List.of(
                one.name(),
                one.state().name().toLowerCase(Locale.ROOT),
                one.address(),
                one.reason()));
  }

  @Descriptor("list the routes, and what each waits for")
  public String routes() {
    return Table.of(
        "ROUTE STATE COMPLETED FAILED FROM STEPS TO REASON",
        gateway.status().routes(),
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

  @Descriptor("list the streams under way")
  public String streams() {
    return Table.of(
        "STREAM ROUTE NAME AGE IN OUT PARTS",
        gateway.status().streams(),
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

  @Descriptor("list the plug-ins")
  public String plugins() {
    return Table.of(
        "KIND PLUG-IN BUNDLE VERSION",
        gateway.status().plugins(),
        one -> List.of(one.kind(), one.name(), one.bundle(), one.version()));
  }

  @Descriptor("list the latest streams that failed")
  public String failures() {
    return Table.of(
        "FAILED ROUTE NAME REASON",
        gateway.status().failures(),
        one ->
            List.of(
                one.time().truncatedTo(ChronoUnit.SECONDS),
                one.route(),
                one.stream(),
                one.reason()));
  }

  @Descriptor("cancel a stream")
  public String cancel(@Descriptor("its number, as \"streams\" lists it") long stream) {
    if (!gateway.cancel(stream)) {
      throw new IllegalArgumentException("no stream " + stream + " is under way");
    }
    return "cancelled stream " + stream;
  }
}
