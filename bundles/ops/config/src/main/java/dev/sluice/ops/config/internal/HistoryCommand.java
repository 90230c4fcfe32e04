package dev.sluice.ops.config.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code sluice history}. */
@Component(service = Callable.class, property = "sluice.command=history")
@Command(name = "history", description = "Show what became of this home's streams, newest first.")
public final class HistoryCommand implements Callable<Integer> {
  private static final int PAGE = 25_000;
  private static final Option<Duration> AGO = Option.duration("--since", "how long ago");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT);

  private final Gateway gateway;

  @Reference(
      target = "(" + Codec.FORMAT + "=json)",
      cardinality = ReferenceCardinality.OPTIONAL,
      policyOption = ReferencePolicyOption.GREEDY)
  private volatile @Nullable Codec codec;

  @Parameters(
      paramLabel = "TEXT",
      arity = "0..1",
      description = "A part of the stream's name, in any letter case.")
  String text = "";

  @CommandLine.Option(
      names = "--failed",
      description = "Only those that did not go through whole: failed, partial or cancelled.")
  boolean failed;

  @CommandLine.Option(
      names = "--since",
      paramLabel = "TIME",
      description =
          "How far back, such as 12h or 2d, or from when, such as 06:00 or \"2026-12-24 18:00\".")
  @Nullable String since;

  @CommandLine.Option(names = "--json", description = "Print one JSON object a line.")
  boolean json;

  @Activate
  public HistoryCommand(@Reference Gateway gateway) {
    this.gateway = gateway;
  }

  @Override
  public Integer call() throws IOException {
    Set<Outcome> outcomes = EnumSet.allOf(Outcome.class);
    if (failed) {
      outcomes.remove(Outcome.DONE);
    }
    Instant from = since == null ? Instant.EPOCH : moment(since.strip());
    long before = Long.MAX_VALUE;
    History.Page page;
    do {
      page = gateway.history(new History.Query(text, outcomes, from, Instant.MAX, before, PAGE));
      var lines = new StringBuilder();
      for (History.Entry entry : page.entries()) {
        lines.append(json ? asJson(entry) : asText(entry)).append('\n');
        before = entry.id();
      }
      System.out.writeBytes(lines.toString().getBytes(UTF_8));
    } while (!System.out.checkError() && page.more());
    if (before == Long.MAX_VALUE) {
      System.err.println("sluice: the history of this home's gateways has no such stream");
    }
    return 0;
  }

  private static Instant moment(String written) {
    String iso = written.replace(' ', 'T').toUpperCase(Locale.ROOT);
    try {
      if (iso.matches("\\d\\d?:.*")) {
        ZonedDateTime now = ZonedDateTime.now(ZoneId.systemDefault());
        LocalTime time = LocalTime.parse(iso.charAt(1) == ':' ? "0" + iso : iso);
        return now.minusDays(time.isAfter(now.toLocalTime()) ? 1 : 0).with(time).toInstant();
      } else if (!iso.matches("\\d{4}-.*")) {
        return Instant.now().minus(AGO.read(written));
      } else if (iso.matches(".*T.*[-+Z].*")) {
        return OffsetDateTime.parse(iso).toInstant();
      }
      return LocalDateTime.parse(iso.contains("T") ? iso : iso + "T00:00")
          .atZone(ZoneId.systemDefault())
          .toInstant();
    } catch (DateTimeParseException | ConfigurationException e) {
      throw new ConfigurationException(
          "--since "
              + written
              + ": write 12h, 2d, 06:00, 2026-12-24, \"2026-12-24 18:00\" or 2026-12-24T18:00+01:00");
    }
  }

  /** A command that reads the files cannot tell what a running gateway could take again. */
  private String asJson(History.Entry entry) {
    var fields = new Fields();
    entry
        .asFields()
        .asMap()
        .forEach((key, it) -> fields.put(key, key.equals("canRetry") ? null : it));
    return new String(Codec.required(codec, "json").encode("history", fields), UTF_8);
  }

  private static String asText(History.Entry entry) {
    var details = new ArrayList<String>();
    if (!entry.reason().isEmpty()) {
      details.add(entry.reason());
    }
    list("missing ", entry.missing(), entry.missingCount(), details);
    list("to ", entry.outputs(), entry.outputCount(), details);
    entry
        .doneLater()
        .ifPresent(time -> details.add("this name went through later, at " + local(time)));
    String head =
        "%s  %-9s  %s  %s"
            .formatted(local(entry.time()), entry.outcome().word(), entry.route(), entry.name());
    return Stream.concat(Stream.of(head), details.stream())
        // A peer's text must not steer the terminal.
        .map(line -> line.replaceAll("\\s*\\R\\s*", " ").replaceAll("\\p{Cc}", "?"))
        .collect(Collectors.joining(details.size() > 1 ? "\n    " : ": "));
  }

  private static void list(String word, List<String> first, long count, List<String> details) {
    first.forEach(item -> details.add(word + item));
    if (count > first.size()) {
      details.add(word + (count - first.size()) + " more");
    }
  }

  private static String local(Instant time) {
    return TIME.format(time.atZone(ZoneId.systemDefault()));
  }
}
