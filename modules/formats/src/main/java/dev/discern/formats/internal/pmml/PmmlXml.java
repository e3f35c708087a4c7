package dev.discern.formats.internal.pmml;

import dev.discern.core.InputException;
import java.io.Writer;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Indented XML whose data all lies in attributes, but for numbers. */
final class PmmlXml {
  private final XMLStreamWriter xml;
  private int depth;

  PmmlXml(Writer out) throws XMLStreamException {
    xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out);
    xml.writeStartDocument("1.0");
  }

  /** Starts an element, given the name and then the value of each attribute. */
  void open(String name, Object... attributes) throws XMLStreamException {
    newLine();
    xml.writeStartElement(name);
    attributes(attributes);
    depth++;
  }

  void close() throws XMLStreamException {
    depth--;
    newLine();
    xml.writeEndElement();
  }

  void empty(String name, Object... attributes) throws XMLStreamException {
    newLine();
    xml.writeEmptyElement(name);
    attributes(attributes);
  }

  void constant(String type, String number) throws XMLStreamException {
    newLine();
    xml.writeStartElement("Constant");
    attributes("dataType", type);
    xml.writeCharacters(number);
    xml.writeEndElement();
  }

  void finish() throws XMLStreamException {
    newLine();
    xml.flush();
  }

  private void newLine() throws XMLStreamException {
    xml.writeCharacters("\n" + "  ".repeat(depth));
  }

  private void attributes(Object... pairs) throws XMLStreamException {
    for (int i = 0; i < pairs.length; i += 2) {
      String value = pairs[i + 1].toString();
      // XML forbids most control characters, and a reader turns the tabs and line ends into spaces.
      if (value
          .codePoints()
          .anyMatch(
              c ->
                  c < ' '
                      || c == 0xFFFE
                      || c == 0xFFFF
                      || Character.getType(c) == Character.SURROGATE)) {
        throw new InputException(
            "PMML cannot hold the name '" + value + "', which has a control character; rename it");
      }
      xml.writeAttribute(pairs[i].toString(), value);
    }
  }
}
