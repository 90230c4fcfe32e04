package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.pipestream.internal.wire.PipeStreamUri;
import dev.sluice.step.basic.internal.GrepStep;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.LabelStep;
import dev.sluice.step.basic.internal.SplitLinesStep;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What users type: endpoints, addresses, values of options and steps. */
final class TextsTarget implements Target {
  private static final List<Option<?>> OPTIONS =
      List.of(
          Option.size("size", ""),
          Option.duration("time", ""),
          Option.integer("count", "", 0, 9),
          Option.flag("flag", ""),
          Option.map("map", ""),
          Option.list("hosts", "", HostPort::parse),
          Option.path("path", ""),
          Option.of("socket", "", MessageAddress::parse),
          Option.of("node", "", NodeId::parse),
          Option.of("address", "", Address::parse),
          Option.of("policy", "", CompletionPolicy::parse));

  private final Engine engine;

  TextsTarget() {
    var plugins = Plugins.empty(Duration.ZERO);
    Stream.<Step>of(new SplitLinesStep(), new JoinStep(), new GrepStep(), new LabelStep())
        .forEach(step -> plugins.steps().add(step, step.name(), 0));
    engine = new LocalEngine(plugins, Spooler.withDefaults(), new Counters());
  }

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "pipestream://[::1]:7443/in/1.2/3?window=4&a=%20b",
        "file:in/?settle=1s",
        "1.5MiB",
        "250ms",
        "tcp://127.0.0.1:5555",
        "ipc:///run/s",
        "02.01.0D.00.00.01",
        "ab".repeat(40) + ":" + "cd".repeat(12),
        "quorum=0.9",
        "a=1,b=2",
        "split:lines,size=1KiB grep:a+,b label,name=x join");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    String text = new String(input, UTF_8);
    Target.refusing(
        () -> TextFiles.read(new ByteArrayInputStream(input), "input"),
        IOException.class,
        ConfigurationException.class);
    Target.refusing(
        () -> {
          Endpoint endpoint = Endpoint.parse(text, Path.of(""));
          return endpoint
              + " "
              + PipeStreamUri.parse(endpoint.authority().orElse(""), endpoint.path());
        },
        ConfigurationException.class);
    for (Option<?> option : OPTIONS) {
      Target.refusing(
          () -> Options.parse(List.of(option), Map.of(option.key(), text), Path.of("")),
          ConfigurationException.class);
    }
    Target.refusing(
        () -> {
          try (Pipeline pipeline = engine.pipeline(PipelineSpec.of(List.of(text.split(" ", -1))))) {
            return pipeline.yieldsMany();
          }
        },
        ConfigurationException.class);
  }
}
