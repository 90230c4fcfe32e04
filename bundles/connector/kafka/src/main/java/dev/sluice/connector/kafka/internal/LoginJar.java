package dev.sluice.connector.kafka.internal;

import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/** A user's jar of login classes, which must see the same Kafka client as this bundle does. */
final class LoginJar extends URLClassLoader {
  LoginJar(Path jar) throws MalformedURLException {
    super(new URL[] {jar.toUri().toURL()}, getPlatformClassLoader());
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    return name.startsWith("org.apache.kafka.") || name.startsWith("org.slf4j.")
        ? Class.forName(name, false, LoginJar.class.getClassLoader())
        : super.findClass(name);
  }
}
