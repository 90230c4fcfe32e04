package dev.sluice.engine.internal.history;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** An ending, with what has happened since. */
record Found(Ending ending, Optional<Instant> doneLater, boolean canRetry)
    implements History.Entry {
  @Override
  public long id() {
    return ending.id();
  }

  @Override
  public Instant time() {
    return Ending.timeOf(id());
  }

  @Override
  public String route() {
    return ending.route();
  }

  @Override
  public String name() {
    return ending.name();
  }

  @Override
  public Outcome outcome() {
    return ending.outcome();
  }

  @Override
  public String reason() {
    return ending.reason();
  }

  @Override
  public List<String> outputs() {
    return ending.outputs().first();
  }

  @Override
  public long outputCount() {
    return ending.outputs().count();
  }

  @Override
  public List<String> missing() {
    return ending.missing().first();
  }

  @Override
  public long missingCount() {
    return ending.missing().count();
  }

  @Override
  public Fields asFields() {
    return new Fields()
        .put("id", id())
        .put("time", time().toString())
        .put("route", route())
        .put("name", name())
        .put("outcome", outcome().word())
        .put("reason", reason())
        .put("outputs", outputs())
        .put("outputCount", outputCount())
        .put("missing", missing())
        .put("missingCount", missingCount())
        .put("bytesIn", ending.bytesIn())
        .put("bytesOut", ending.bytesOut())
        .put("millis", ending.millis())
        .put("attempts", ending.attempts())
        .put("doneLater", doneLater.map(Instant::toString).orElse(null))
        .put("canRetry", canRetry);
  }
}
