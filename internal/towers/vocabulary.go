package towers

// Words of column names. Those about sites and units say nothing of a role.
//
//nolint:misspell // as real files spell them
const (
	siteWords = " site sites tower towers mast cell antenna antennas antenne antennen antena station base bts bs tx transmit " +
		"ant transmitter transmissor emetteur sender stacji standort support telecom mobile of the in de du des la del da di "
	unitWords     = " agl above ground level max value "
	positionWords = " geo gps wgs 84 etrs 89 nad 83 epsg 4326 dd dec decimal decimale dezimal dms coord coords coordinate " +
		"coordonnee coordenada koordinate koordinat cor nb cd geographic geografische geogr geograficzna position pos location loc point "
	degreeWords = " deg degs degree degrees dg degres grad grados gradi graus "
	latWords    = " lat latitude lattitude latitud latitudine latdec latdd breite breitengrad breedtegraad szerokosc lintang " +
		"szer enlem sirka breddegrad leveysaste широта 纬度 緯度 위도 "
	lonWords = " lon lng long longitude longtitude longitud longitudine londec longdec londd longdd lange laenge langengrad " +
		"laengengrad lengtegraad dlugosc bujur boylam delka lengdegrad pituusaste долгота 经度 経度 經度 경도 "
)

// synonyms are the names of a role, squashed and without siteWords and units.
type synonyms struct {
	role  role
	rank  int
	names string
}

//nolint:misspell // other languages
func vocabulary() []synonyms {
	return []synonyms{
		{rolePosition, good, " latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude geopoint geopoint2d " +
			"wkt geometry geom geoshape geojson geometrie geometria wktgeom coordinates coords coordonnees koordinaten " +
			"coordenadas coordinate koordinat gps gpscoordinates coordonneesgps "},
		{rolePosition, likely, " position location point shape geolocation geolocalisation coord "},
		{roleRadius, sure, " radius coverageradius rayon rayoncouverture raggio raio radiocobertura promien straal радиус "},
		{roleRadius, likely, " r "},
		{roleHeight, sure, " height heightagl hauteur hohe hoehe altura altezza hoogte wysokosc tinggi vyska hojd высота 高度 " +
			"antennaheight antennenhohe antennenhoehe antheight antennaht antht hauteurantenne "},
		{roleHeight, good, " towerheight mastheight masthohe masthoehe structureheight overallheight hgt ht "},
		{roleHeight, likely, " structure allstruc supstruc h "},
		{roleFrequency, sure, " frequency freq frequence frequenz frecuencia frequenza frequencia frequentie frekuensi " +
			"czestotliwosc частота carrierfrequency centerfrequency centrefrequency downlinkfrequency dlfrequency "},
		{roleFrequency, likely, " band bande banda pasmo frequencyband freqband frequenzband "},
		{rolePower, sure, " power txpower pwr transmitpower outputpower puissance leistung sendeleistung potencia potenza " +
			"vermogen moc мощность "},
		{roleOperator, sure, " operator operators operatorname operateur nomop nomoperateur betreiber netzbetreiber operador " +
			"operadora operatore operaattori оператор carrier carriername mno networkoperator 运营商 "},
		{roleOperator, good, " provider anbieter exploitant admlbnom nomeentidade nazwaoperatora prestadora licensee licenseename networkname plmn mccmnc "},
		{roleOperator, likely, " license licence network company brand owner siec "},
		{roleMCC, sure, " mcc mobilecountrycode "},
		{roleMNC, sure, " mnc mobilenetworkcode "},
		{roleMNC, good, " net "},
		{roleRadio, sure, " radio radios radiotype rat transtype technology technologies technologie tecnologia tecnologias techno tech " +
			"technik teknologi технология systeme system emrlbsysteme "},
		{roleRadio, good, " generation networktype standard "},
		{roleRadio, likely, " type typ tipo act "},
		{roleName, sure, " name sitename nom nome nombre naam nama nazwa bezeichnung label title название "},
		{roleName, likely, " id code siteid ref "},
		{roleStatus, sure, " status statut estado stato etat "},
	}
}
