package dev.sluice.api.gateway;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.route.Transfer;
import java.util.List;
import java.util.Locale;

/** A status as the message that {@code sluice status --json} prints. */
final class StatusFields {
  private StatusFields() {}

  static Fields of(Status status) {
    return new Fields()
        .put("version", 1)
        .put("pid", ProcessHandle.current().pid())
        .put("services", status.services().stream().map(StatusFields::service).toList())
        .put("routes", status.routes().stream().map(StatusFields::route).toList())
        .put("streams", status.streams().stream().map(StatusFields::stream).toList())
        .put("queued", status.queued().stream().map(StatusFields::queued).toList())
        .put("plugins", status.plugins().stream().map(StatusFields::plugin).toList())
        .put("failures", status.failures().stream().map(StatusFields::failure).toList())
        .put("warnings", status.warnings())
        .put("started", status.started().toString());
  }

  private static String word(Enum<?> state) {
    return state.name().toLowerCase(Locale.ROOT);
  }

  private static Fields service(Status.ServiceStatus service) {
    return new Fields()
        .put("name", service.name())
        .put("state", word(service.state()))
        .put("address", service.address())
        .put("reason", service.reason());
  }

  private static Fields route(Status.RouteStatus route) {
    return new Fields()
        .put("name", route.name())
        .put("state", word(route.state()))
        .put("reason", route.reason())
        .put("from", route.from())
        .put("steps", route.steps())
        .put("to", route.to())
        .put("completed", route.completed())
        .put("failed", route.failed())
        .put("bytesIn", route.bytesIn())
        .put("bytesOut", route.bytesOut())
        .put("partial", route.partial())
        .put("queued", route.queued());
  }

  private static Fields queued(Status.Queued stream) {
    return new Fields()
        .put("route", stream.route())
        .put("name", stream.name())
        .put("attempts", stream.attempts())
        .put("reason", stream.reason());
  }

  private static Fields stream(Transfer stream) {
    return new Fields()
        .put("id", stream.id())
        .put("route", stream.route())
        .put("name", stream.metadata().name())
        .put("started", stream.started().toString())
        .put("bytesIn", stream.bytesIn())
        .put("bytesOut", stream.bytesOut())
        .put(
            "length",
            stream.metadata().length().isPresent() ? stream.metadata().length().getAsLong() : null)
        .put("waiting", stream.isWaiting())
        .put("parts", stream.parts())
        .put("window", parts(stream.window()));
  }

  private static List<Fields> parts(List<PartStatus> window) {
    return window.stream()
        .map(
            part ->
                new Fields()
                    .put("number", part.number())
                    .put("name", part.name())
                    .put("bytes", part.length())
                    .put("state", word(part.state()))
                    .put("worker", part.worker().orElse(null))
                    .put("window", parts(part.children())))
        .toList();
  }

  private static Fields plugin(Status.PluginStatus plugin) {
    return new Fields()
        .put("kind", plugin.kind())
        .put("name", plugin.name())
        .put("bundle", plugin.bundle())
        .put("version", plugin.version())
        .put("serves", plugin.serves());
  }

  private static Fields failure(Status.Failure failure) {
    return new Fields()
        .put("time", failure.time().toString())
        .put("id", failure.id())
        .put("route", failure.route())
        .put("name", failure.stream())
        .put("reason", failure.reason())
        .put("canRetry", failure.canRetry());
  }
}
