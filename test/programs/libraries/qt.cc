// Qt's core types, for Qt 5 and Qt 6. Stop in ready.
#include <QAtomicInt>
#include <QByteArray>
#include <QContiguousCache>
#include <QDate>
#include <QHash>
#include <QMap>
#include <QPoint>
#include <QPointer>
#include <QQueue>
#include <QScopedPointer>
#include <QSet>
#include <QSharedPointer>
#include <QStack>
#include <QStringList>
#include <QVarLengthArray>
#include <QVariant>
#include <QVector>
#include <cstring>

struct Wide { long a, b; };
struct Small { int n; };
struct Movable { int n; };
Q_DECLARE_TYPEINFO(Movable, Q_MOVABLE_TYPE);
struct Shared : QSharedData { int n = 8; };

QString text = QString::fromUtf8("héllo 😀"), nullText, literal = QStringLiteral("literal"), longText(3000, QChar('x'));
const QChar units[] = {QChar('r'), QChar('a'), QChar('w'), QChar('!')};
QString rawText = QString::fromRawData(units, 3);
QStringView textView(units, 2);
QLatin1String latin("latin");
QByteArray bytes("bytes"), binary("a\0b", 3), nullBytes;
QList<int> numbers{1, 2, 3, 4}, noNumbers, manyNumbers;
QList<Wide> wides{{1, 2}, {3, 4}};
QList<Small> smalls{{5}, {6}};
QList<Movable> movables{{7}, {8}};
QList<const char *> pointers{"p"};
QStringList words{"elm", "oak"};
QVector<double> vector{1.5, 2.5};
QStack<int> stack;
QQueue<int> queue;
QVarLengthArray<int, 2> inPlace{1}, spilled{1, 2, 3};
QContiguousCache<int> wrapped(3);
QMap<int, QString> map{{2, "two"}, {1, "one"}, {3, "three"}}, noMap;
QMap<char, double> padded{{'a', 1.5}};
QMap<int, int> largeMap;
QMultiMap<int, int> multiMap{{1, 5}, {1, 5}, {2, 6}};
QHash<QString, int> hash{{"elm", 5}, {"oak", 6}}, noHash;
QHash<int, int> largeHash;
QMultiHash<int, int> multiHash{{1, 5}, {1, 6}, {2, 7}};
QSet<int> set{4, 5}, noSet;
QSharedPointer<int> shared(new int(7)), noShared;
QWeakPointer<int> weak = shared, expired;
QScopedPointer<int> scoped(new int(9));
QSharedDataPointer<Shared> sharedData(new Shared);
QAtomicInt atomic(3);
QDate date(2024, 2, 29), noDate;
QTime timeOfDay(13, 5, 9, 7);
QVariant noVariant, variantInt(42), variantBool(true), variantDouble(1.5), variantLong(-5000000000LL), variantText(QString("elm")),
    variantBytes(QByteArray("oak")), variantWords(QStringList{"a"}), variantList(QVariantList{1, QString("b")}),
    variantMap(QVariantMap{{"k", 2}}), variantOther(QPoint(1, 2));

alignas(16) unsigned char garbage[128];
QString &wildText = *(QString *)garbage;
QList<int> &wildList = *(QList<int> *)garbage;
QMap<int, int> &wildMap = *(QMap<int, int> *)garbage;
QHash<int, int> &wildHash = *(QHash<int, int> *)garbage;

extern "C" void ready() {}

int main() {
  memset(garbage, 0xa5, sizeof garbage);
  numbers.removeFirst();
  numbers.removeAt(1);
  stack.push(1);
  for (int i = 1; i <= 5; i++) queue.enqueue(i), wrapped.append(i);
  queue.dequeue();
  map.remove(3);
  hash.remove("oak");
  for (int i = 0; i < 3000; i++) manyNumbers.append(i), largeMap[i] = largeHash[i] = 2 * i;
  for (int i = 1000; i < 3000; i++) largeMap.remove(i), largeHash.remove(i);
  expired = QSharedPointer<int>(new int(1));
  ready();
}
